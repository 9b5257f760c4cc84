// The ambulatory cuff of D'Angelo, Lohmann and Lueth: measurements that wait for rest and note the posture.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/care/cuff_schedule.hpp"
#include "wbs/device/button.hpp"
#include "wbs/device/cuff_controller.hpp"
#include "wbs/device/node.hpp"
#include "wbs/device/sample_clock.hpp"
#include "wbs/motion/posture.hpp"
#include "wbs/motion/rest.hpp"

namespace wbs::device {

// Every measurement, failed ones too, is a Vitals in the outbox, timed at its start. The first is due at the start and
// when the interval is changed. The button starts one, or ends the one that is running. Nobody is lying until the
// upright has been calibrated, which takes the first 3 s of stillness within 30 s of the command.
class Cuff {
 public:
  using Config = CuffConfig;

  Status start(Board& board, const CuffConfig& config);
  [[nodiscard]] std::uint16_t rate_hz() const { return rate_hz_; }
  void tick();

 private:
  static constexpr std::size_t kMostFrames = 50;

  void obey(const Requests& requests);
  void apply_settings();
  void follow_wearer();
  void calibrate(const motion::Acceleration& frame);
  void step_schedule();
  void report();

  Board* board_ = nullptr;
  Node node_;
  CuffController controller_;
  care::CuffSchedule schedule_;
  motion::RestDetector rest_;
  motion::PostureDetector posture_;
  care::CuffWearer wearer_;
  SampleStream acc_stream_;
  SampleStream cuff_stream_;
  SampleClock clock_;
  Button button_;
  std::array<float, 3 * kMostFrames> acc_{};
  std::size_t frames_ = 0;
  motion::Acceleration upright_sum_{};
  std::int32_t upright_frames_ = 0;
  Milliseconds calibrate_until_ = 0;
  std::uint32_t interval_s_ = 0;
  std::uint16_t rate_hz_ = 0;
  care::CuffPhase phase_ = care::CuffPhase::kIdle;
  bool calibrating_ = false;
};

}  // namespace wbs::device
