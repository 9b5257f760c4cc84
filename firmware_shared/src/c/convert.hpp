// The events and settings that several stages share, between the core's form and C's.
#pragma once

#include <array>

#include "state.hpp"
#include "wbs/bp/cuff_envelope.hpp"
#include "wbs/c/alarms.h"
#include "wbs/care/alarm.hpp"
#include "wbs/ecg/beat.hpp"
#include "wbs/motion/activity.hpp"
#include "wbs/motion/falls.hpp"
#include "wbs/ppg/oximeter.hpp"

namespace wbs::c {

static_assert(same(WBS_POLARITY_AUTO, ppg::Polarity::kAuto) && same(WBS_POLARITY_UP, ppg::Polarity::kUp) &&
              same(WBS_POLARITY_DOWN, ppg::Polarity::kDown));
static_assert(same(WBS_SITE_WRIST, motion::Site::kWrist) && same(WBS_SITE_TRUNK, motion::Site::kTrunk));

inline wbs_beat_event to_c(const ecg::Beat& beat) {
  return {to_c(beat.time), beat.interval, beat.quality, beat.unusual};
}

inline wbs_pulse_event to_c(const ppg::Pulse& pulse) {
  return {to_c(pulse.peak), to_c(pulse.foot), pulse.interval, pulse.amplitude, pulse.quality};
}

inline wbs_spo2_event to_c(const ppg::Saturation& window) {
  return {at_sample(window.start), at_sample(window.end), window.percent, window.ratio, window.quality, window.swapped};
}

inline wbs_activity_event to_c(const motion::Activity& window) {
  return {at_sample(window.start), at_sample(window.end), window.level, window.cadence, window.aerobic};
}

inline wbs_fall_event to_c(const motion::Fall& fall) { return {to_c(fall.time), fall.peak, fall.quality}; }

// The sink of a stage whose events are among those above.
template <class Object>
auto sink_of(const Object& stage) {
  return [&stage](const auto& event) { stage.send(to_c(event)); };
}

inline std::array<float, 4> curve_from(const float (&curve)[4]) {
  return or_default({curve[0], curve[1], curve[2], curve[3]}, ppg::OximeterConfig{}.curve);
}

inline bp::CuffRatios ratios_from(float systolic, float diastolic) {
  const bp::CuffRatios usual;
  return {or_default(systolic, usual.systolic), or_default(diastolic, usual.diastolic)};
}

inline care::AlarmLimits limits_from(const wbs_alarm_limits* limits) {
  if (limits == nullptr) return {};
  return {limits->asystole_seconds, limits->bradycardia_bpm, limits->tachycardia_bpm, limits->exercise_bpm,
          limits->recovery_seconds, limits->spo2_percent,    limits->spo2_seconds,    limits->stillness_seconds};
}

}  // namespace wbs::c
