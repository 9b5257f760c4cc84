// The patch's evidence for its alarms. care::AlarmMonitor would bring a second beat detector and an oximeter, for which
// the patch has no memory.
#pragma once

#include <cstddef>
#include <cstdint>

#include "wbs/care/alarm_logic.hpp"
#include "wbs/ecg/beat.hpp"
#include "wbs/ecg/vf_detector.hpp"
#include "wbs/hrv/fibrillation.hpp"
#include "wbs/motion/activity.hpp"
#include "wbs/motion/falls.hpp"
#include "wbs/ppg/motion_detector.hpp"
#include "wbs/ppg/pulse_detector.hpp"

namespace wbs::device {

// Times count samples from configure(). For each block: push(), add_beat() for its beats, and then decide().
class PatchAlarms {
 public:
  Status configure(std::uint16_t rate_hz, const care::AlarmLimits& limits);
  Status set_limits(const care::AlarmLimits& limits) { return logic_.set_limits(limits); }

  // At most a quarter of a second. `ppg` is light, so its pulse points down. `acc` has three values in g a frame.
  void push(const float* ecg, const float* ppg, const float* acc, std::size_t count, Sink<ppg::Pulse> pulses);
  void add_beat(const ecg::Beat& beat);
  void decide(Sink<care::AlarmEvent> sink);

  [[nodiscard]] bool arrested() const {
    return logic_.active(care::AlarmKind::kAsystole) || logic_.active(care::AlarmKind::kVentricularFibrillation);
  }
  [[nodiscard]] bool ecg_lost() const { return ecg_lost_; }
  [[nodiscard]] bool moved_since(std::int64_t sample) const { return last_moved_ > sample; }

  // Whether the beats have been irregular at any time from this sample on. It is known well before the alarm sounds.
  [[nodiscard]] bool irregular_since(std::int64_t sample) const { return last_irregular_ >= sample; }

 private:
  [[nodiscard]] Milliseconds time_of(std::int64_t sample) const { return sample * 1000 / rate_hz_; }
  void push_acc(const float* acc, std::size_t count);

  care::AlarmLogic logic_;
  ecg::VfDetector waves_;
  hrv::FibrillationDetector rhythm_;
  ppg::PulseDetector pulses_;
  ppg::MotionDetector motion_;
  motion::ActivityMeter activity_;
  motion::FallDetector falls_;
  std::int64_t rate_hz_ = 1;
  std::int64_t position_ = 0;
  std::int64_t decisions_ = 0;
  std::int64_t last_lit_ = 0;  // the last sample with a PPG
  std::int64_t last_trusted_ = 0;
  std::int64_t last_moved_ = 0;
  std::int64_t last_irregular_ = care::kLongAgo;
  bool ecg_lost_ = false;
  bool moving_ = false;
};

}  // namespace wbs::device
