// Where one beat's QRS complex begins and ends, and where its T wave ends.
#pragma once

#include <array>
#include <cstdint>

#include "wbs/dsp/math.hpp"

namespace wbs::ecg {

// A beat on a fixed grid around its main peak, so that the rules below are the same at every sampling rate.
struct BeatWindow {
  static constexpr float kRateHz = 125.0F;
  static constexpr std::int32_t kPeak = 24;
  static constexpr std::int32_t kSize = 116;

  std::array<float, kSize> values{};
  std::int32_t known = 0;  // how many values there are before a gap or the next beat
};

// Seconds from the main peak; NaN where there is no mark.
struct WaveMarks {
  float qrs_onset = math::kNan;
  float qrs_offset = math::kNan;
  float t_end = math::kNan;
  float clarity = 0.0F;       // 1 without noise; 0.5 when noise is 6 % of the complex's activity
  float qrs_activity = 0.0F;  // the complex's strongest, in the lead's unit; 0 without marks, and by the AMON rule
};

// Activity is |slope| + |curvature|. The complex reaches as far out as activity above a threshold outweighs activity
// below it, which bridges a notch. The T wave ends where the area between the last 96 ms and the present level is
// largest (Zhang et al. 2006), with either sign; a low T wave, or one that outlasts the search, has no end.
// The intervals to the beats on either side are in seconds, or NaN.
WaveMarks mark_waves(const BeatWindow& beat, float interval_before, float interval_after);

// Where a T wave without a marked end is taken to end, in seconds from the main peak.
float usual_t_end(float interval);

// The wrist monitor's rule (Anliker et al. 2004): Q and S are the turning points next to R, and the T point lies 80 ms
// after the steepest slope in the 100 ms that follow S. Ours: a lead whose main peak points down is turned over first.
WaveMarks mark_waves_amon(const BeatWindow& beat);

}  // namespace wbs::ecg
