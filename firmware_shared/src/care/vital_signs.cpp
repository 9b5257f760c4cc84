#include "wbs/care/vital_signs.hpp"

#include <algorithm>

namespace wbs::care {
namespace {

constexpr Milliseconds kStale = 2500;             // the tracker and the oximeter speak every 2 s
constexpr Milliseconds kClassDelay = 2000;        // a beat waits about this long for its class
constexpr Milliseconds kPressureWindow = 12'000;  // a transit time's window, and its delay

}  // namespace

void BeatRate::add(Milliseconds time, float interval, bool trusted) {
  if (trusted && trusted_before_ && interval > 0.0F) {
    const auto number = static_cast<std::int32_t>(std::max<Milliseconds>(time, 0) / kVitalsApart);
    Step& step = steps_[static_cast<std::size_t>(number) % steps_.size()];
    if (step.number != number) step = {number, 0.0F, 0.0F};
    step.intervals += 1.0F;
    step.seconds += interval;
  }
  trusted_before_ = trusted;
}

Measured BeatRate::between(Milliseconds start, Milliseconds end) const {
  float intervals = 0.0F;
  float seconds = 0.0F;
  for (const Step& step : steps_) {
    if (step.number * kVitalsApart < start || step.number * kVitalsApart >= end) continue;
    intervals += step.intervals;
    seconds += step.seconds;
  }
  const float covered = std::min(seconds * (1000.0F / kVitalsWindow), 1.0F);
  return covered < kTrusted ? Measured{} : Measured{60.0F * intervals / seconds, covered};
}

Withheld VitalsEvidence::objection_to_light(Milliseconds now) const {
  if (now - arrested < kVitalsWindow) return Withheld::kArrest;
  if (signs.mechanical) return Withheld::kNoPulseWave;
  return now - pulse_spoiled < kVitalsWindow ? Withheld::kMotion : Withheld::kNone;
}

Withheld VitalsEvidence::objection_to_saturation(Milliseconds now) const {
  if (!has_oximeter) return Withheld::kNoSensor;
  // Motion modulates both colors alike, which reads as a steady, false 85 %.
  const Withheld objection = objection_to_light(now);
  if (objection != Withheld::kNone && (!is_saturation_read || objection == Withheld::kArrest)) return objection;
  if (now - saturation_at > kStale) return Withheld::kUnreadable;
  if (is_swapped) return Withheld::kSwappedColors;
  return saturation.quality >= kTrusted ? Withheld::kNone : Withheld::kUnreadable;
}

void VitalsEvidence::judge_rate(Milliseconds end, VitalSigns& shown) const {
  const Withheld objection = objection_to_light(end);
  const auto offer = [&](Measured rate, RateSource source) {
    if (!(rate.quality >= kTrusted) || objection == Withheld::kArrest) return;
    shown.heart_rate = rate.value;
    shown.heart_rate_quality = rate.quality;
    shown.heart_rate_source = source;
  };
  // From the least to the most believed.
  if (pulse_reading > 0.0F) offer({pulse_reading, 1.0F}, RateSource::kReading);
  if (!doubts_pulse && objection != Withheld::kNoPulseWave) {
    // Without a motion sensor the tracker may follow the stride, so the pulses must bear it out.
    const bool is_tracked = end - tracked_at <= kStale && tracked.quality >= kTrusted &&
                            (senses_motion || (signs.agreed && signs.rate_valid));
    if (is_tracked) offer(tracked, RateSource::kTracker);
    if (!is_tracked || objection != Withheld::kMotion)
      offer(pulses.between(end - kVitalsWindow, end), RateSource::kPulses);
  }
  shown.pulse_rate = shown.heart_rate;
  offer(beats.between(end - kVitalsWindow - kClassDelay, end), RateSource::kBeats);
  if (shown.heart_rate_source != RateSource::kNone) return;
  shown.heart_rate_withheld = objection == Withheld::kNone ? Withheld::kUnreadable : objection;
  if (!has_heart_sensor) shown.heart_rate_withheld = Withheld::kNoSensor;
}

VitalSigns VitalsEvidence::judge(Milliseconds end) const {
  VitalSigns shown;
  shown.end = {end};
  judge_rate(end, shown);
  shown.spo2_withheld = objection_to_saturation(end);
  if (shown.spo2_withheld == Withheld::kNone) {
    shown.spo2 = saturation.value;
    shown.spo2_quality = saturation.quality;
  }
  shown.moving = end - moved < kVitalsWindow;
  shown.irregular = end - irregular < kPressureWindow;
  shown.has_steady_pressure = !shown.irregular && end - arrested >= kPressureWindow;
  return shown;
}

}  // namespace wbs::care
