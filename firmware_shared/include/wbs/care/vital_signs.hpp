// Which heart rate and SpO2 may be shown, and why one is withheld. AlarmMonitor brings the evidence.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/care/alarm_channel.hpp"
#include "wbs/care/results.hpp"

namespace wbs::care {

inline constexpr Milliseconds kVitalsApart = 2000;
inline constexpr Milliseconds kVitalsWindow = 8000;

// The mean rate of beats or pulses over the last steps of kVitalsApart.
class BeatRate {
 public:
  // An interval counts between two trusted beats, in the step in which it ends.
  void add(Milliseconds time, float interval, bool trusted);

  // The quality is the share of kVitalsWindow that the intervals since `start` cover. There is no rate below a half.
  [[nodiscard]] Measured between(Milliseconds start, Milliseconds end) const;

 private:
  struct Step {
    std::int32_t number = 0;  // lasts 136 years
    float intervals = 0.0F;
    float seconds = 0.0F;
  };

  std::array<Step, 6> steps_{};
  bool trusted_before_ = false;
};

// Counting beats is exact and follows an irregular heart. Next come pulses, and last the tracker, which alone sees
// through motion. Nothing is shown of a window that an arrest has touched.
struct VitalsEvidence {
  BeatRate beats;
  BeatRate pulses;
  Measured tracked;
  Measured saturation;  // of the latest window, or another oximeter's
  float pulse_reading = math::kNan;
  PulseSigns signs;
  // When each last held.
  Milliseconds tracked_at = kLongAgo;
  Milliseconds saturation_at = kLongAgo;
  Milliseconds moved = kLongAgo;
  Milliseconds pulse_spoiled = kLongAgo;  // by motion, which a sensor or the wave itself shows
  Milliseconds arrested = kLongAgo;
  Milliseconds irregular = kLongAgo;
  bool has_heart_sensor = false;
  bool has_oximeter = false;
  bool senses_motion = false;
  bool doubts_pulse = false;  // the sensor may be loose
  bool is_swapped = false;
  bool is_saturation_read = false;  // from another oximeter, which has judged its own signal

  [[nodiscard]] VitalSigns judge(Milliseconds end) const;

  // Why the latest saturation may not be shown, if so.
  [[nodiscard]] Withheld objection_to_saturation(Milliseconds now) const;

 private:
  [[nodiscard]] Withheld objection_to_light(Milliseconds now) const;
  void judge_rate(Milliseconds end, VitalSigns& signs_shown) const;
};

}  // namespace wbs::care
