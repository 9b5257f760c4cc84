// How the ring and the patch tell what they find: over the link, and with their one light.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/care/alarm.hpp"
#include "wbs/device/node.hpp"
#include "wbs/device/sample_clock.hpp"

namespace wbs::device {

// Times are the detectors'. They leave as device time.
class Reporter {
 public:
  Status start(Board& board, const NodeConfig& node, const Settings& defaults, const link::Stream& stream,
               std::uint32_t report_period_seconds);

  [[nodiscard]] Node& node() { return node_; }
  [[nodiscard]] const Node& node() const { return node_; }
  [[nodiscard]] SampleClock& clock() { return clock_; }
  [[nodiscard]] const SampleClock& clock() const { return clock_; }

  void stream(const std::int32_t* counts) { node_.stream(stream_, clock_.index(), counts); }
  void send(const link::Beat& beat, Instant time) { node_.send(beat, clock_.time_of(time)); }

  // Live, except that one in each period is stored, and so is the first after ask().
  void send(link::Vitals vitals, std::int64_t end_seconds);
  void ask() { asked_ = true; }

  // The light shows an alarm while one of medium or high priority holds, and a notice for one of low priority.
  void send(const care::AlarmEvent& event);

 private:
  Board* board_ = nullptr;
  Node node_;
  SampleStream stream_;
  SampleClock clock_;
  std::array<Urgency, care::kAlarmKinds> urgencies_{};
  std::int64_t report_at_ = 0;  // s
  std::uint32_t report_period_s_ = 0;
  bool asked_ = false;
};

link::Vitals vitals_of(const care::VitalSigns& signs, care::Bits taken);

// For a stream: a LightSensor's result, or kNoSample.
inline std::int32_t counts_of(float light) {
  constexpr float kMostCounts = 1e9F;  // fits 32 bits
  return math::abs(light) < kMostCounts ? math::round_to_int(light) : kNoSample;
}

}  // namespace wbs::device
