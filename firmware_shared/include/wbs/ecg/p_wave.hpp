// Whether a P wave leads a beat, and where it begins.
#pragma once

#include <array>
#include <cstdint>

namespace wbs::ecg {

// One beat cannot tell a P wave from a fibrillatory wave or from noise. But a conducted P wave returns with the same
// shape at the same distance from the QRS onset, so each beat is compared with a template, a running mean of those
// before it:
//
// 1. The P peak is the template's highest hump, of either sign, after the last T wave.
// 2. Around it, the beat's concordance with the template, 2 sum(x y) / (sum(x x) + sum(y y)) after a straight line is
//    taken from each, must be high. So must that figure's mean over the last few beats.
// 3. The onset is the point farthest under the chord that ends at the peak, on the mean of the beat and the template.
// 4. The baseline before the onset must be quiet, which that of flutter is not.
//
// The first beat only starts the template. A new shape or PR interval takes about four beats to learn.
class PWaveFinder {
 public:
  // The 0.44 s that end at the QRS onset, on the grid of BeatWindow.
  static constexpr std::int32_t kSize = 56;
  using Segment = std::array<float, kSize>;

  // The PR interval in seconds, from 0.08 to 0.43, or NaN. Call it for each beat in order. `qrs_activity` is that of
  // WaveMarks. `since_t_end` is the seconds from the last T end to this QRS onset, or NaN if no beat came before.
  // A beat of `unusual` shape is measured but not learned. The segment is overwritten.
  float measure_pr(Segment& segment, float qrs_activity, float since_t_end, bool unusual);

 private:
  Segment template_{};  // in units of the QRS activity, so that a change of gain does not matter
  float mean_concordance_ = 0.0F;
  std::int32_t learned_ = 0;  // beats, until the means have their full memory
};

}  // namespace wbs::ecg
