// The judge's accelerometer, or the photodiode that stands in for it.
#include <algorithm>

#include "wbs/care/alarm_monitor.hpp"

namespace wbs::care {
namespace {

// Tissue under a seated sensor changes its light by a few thousandths. More takes an air gap.
constexpr float kRattle = 0.008F;
constexpr std::int32_t kRattlingSeconds = 8;
constexpr std::int32_t kMostRattlingSeconds = 2 * kRattlingSeconds;  // bounds the time to recover
// In g, for a photodiode that moves: it spoils the pulse, but is not vigorous.
constexpr float kReferenceMotionLevel = 2.0F * AlarmLogic::kArtifactMotionG;
constexpr Milliseconds kLinger = 20'000;
constexpr float kLingeringLevel = 0.0007F;  // 0.7 of a photodiode's threshold
// A photodiode cannot tell how hard the wearer works, so a long unbroken movement counts as exercise.
constexpr Milliseconds kLongMovement = 60'000;
constexpr float kUnlitLevel = 1.0F;  // a photodiode's level of motion without steady light
constexpr Milliseconds kPulsesApart = 3000;

}  // namespace

void AlarmMonitor::switch_motion(const AlarmFrames& frames, AlarmListener& listener) {
  const float rate_hz = config_.rate_hz;
  const bool has_acc = frames.acc != nullptr && (frames.axes == 2 || frames.axes == 3);
  if (acc_power_.on && (!has_acc || frames.axes != axes_)) {
    falls_.flush([&](const motion::Fall& fall) { take_fall(fall, listener); });
    acc_power_.on = spoiled_ = false;
  }
  if (set_power(acc_power_, has_acc)) {
    axes_ = frames.axes;
    static_cast<void>(motion_.configure({rate_hz, axes_}));
    static_cast<void>(activity_.configure({rate_hz, axes_}));
    falls_.restart();
    lying_ = {};
  }
  const bool has_reference = frames.reference != nullptr && !has_acc;
  if (reference_power_.on && !has_reference) spoiled_ = false;
  if (set_power(reference_power_, has_reference)) {
    static_cast<void>(motion_.configure({rate_hz, 1}));
    reference_rested_ = position_;
    rattling_ = 0;
  }
  vitals_.senses_motion = vitals_.senses_motion && (has_acc || has_reference);
}

void AlarmMonitor::push_acc(const float* frames, std::size_t count, AlarmListener& listener) {
  const std::int64_t origin = acc_power_.origin;
  if (axes_ == 3) lying_.push(frames, count);
  motion_.push(frames, count, [&](ppg::Motion second) {
    motion_level_ = second.level;
    second.start.sample += origin;
    second.end.sample += origin;
    listener.on_motion(second);
  });
  activity_.push(frames, count, [&](motion::Activity window) {
    window.start.sample += origin;
    window.end.sample += origin;
    if (window.aerobic) logic_.add_exercise(time_of(window.end.sample));
    listener.on_activity(window);
  });
  if (axes_ == 3) falls_.push(frames, count, [&](const motion::Fall& fall) { take_fall(fall, listener); });
}

void AlarmMonitor::push_reference(const float* samples, std::size_t count, AlarmListener& listener) {
  motion_.push(samples, count, [&](ppg::Motion second) {
    second.start.sample += reference_power_.origin;
    second.end.sample += reference_power_.origin;
    // The level is 1 without steady light, as when the sensor is off the skin. That is no movement, and does not
    // explain a missing pulse.
    const bool moves = second.moving && second.level < kUnlitLevel;
    // Light handiwork passes the threshold only now and then, and spoils the pulses in between as well.
    if (moves) reference_moved_ = time_of(second.end.sample);
    const bool lingers = time_of(second.end.sample) - reference_moved_ < kLinger && second.level > kLingeringLevel &&
                         second.level < kUnlitLevel;
    motion_level_ = moves || lingers ? kReferenceMotionLevel : 0.0F;
    if (!moves) reference_rested_ = second.end.sample;
    rattling_ =
        std::clamp<std::int32_t>(rattling_ + (moves && second.level > kRattle ? 1 : -1), 0, kMostRattlingSeconds);
    if (time_of(second.end.sample - reference_rested_) >= kLongMovement)
      logic_.add_exercise(time_of(second.end.sample));
    listener.on_motion(second);
  });
}

void AlarmMonitor::take_fall(motion::Fall fall, AlarmListener& listener) {
  fall.time.sample += acc_power_.origin;
  logic_.add_fall(time_of(fall.time.sample), fall.peak);
  has_fallen_ = true;
  listener.on_fall(fall);
}

bool AlarmMonitor::is_loose() const { return reference_power_.on && rattling_ >= kRattlingSeconds; }

void AlarmMonitor::gather_motion() {
  const Milliseconds time = now();
  if (motion_level_) {
    const float level = *motion_level_;
    lying_.end_second();
    const bool is_pulse_clean = acc_power_.on && level <= kLightMotionG && vitals_.signs.flawless &&
                                last_pulse_ != kLongAgo && time_of(position_ - last_pulse_) < kPulsesApart;
    if (level > AlarmLogic::kArtifactMotionG) vitals_.moved = time - time % 1000;
    spoiled_ = level > AlarmLogic::kArtifactMotionG && !is_pulse_clean;
    if (spoiled_) vitals_.pulse_spoiled = time - time % 1000;
    // A sensor that is stuck at one value says nothing. A photodiode's level is 0 whenever it is still.
    vitals_.senses_motion = reference_power_.on || level > 0.0F;
    logic_.add_motion(time, level, spoiled_);
    if (lying_.lacks_gravity()) logic_.miss_motion(time);
    motion_level_.reset();
  }
  if (has_fallen_) lying_.note_fall();
  has_fallen_ = false;
  logic_.set_lying(lying_.is_down());
}

}  // namespace wbs::care
