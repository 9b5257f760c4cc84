// How a beat's intervals compare with the rhythm before it.
#pragma once

#include <array>
#include <cstddef>

#include "wbs/ecg/beat_features.hpp"

namespace wbs::ecg {

// Intervals are in seconds, and NaN across a gap. The sinus interval follows only beats that come about on time, so
// that a run of premature ones stays premature for some dozens of beats.
class BeatTiming {
 public:
  static constexpr float kLongestInterval = 2.0F;  // a longer one counts as this

  // ln of an interval over the recent mean, or 0.
  [[nodiscard]] float prematurity(float interval) const;

  // For each beat in turn: its own interval, and then the next beat's.
  void add(float interval, bool has_normal_shape, feature::Values& found);
  void add_next(float interval, feature::Values& found) const;

 private:
  static constexpr std::size_t kKept = 12;

  void follow(float value, bool has_normal_shape);

  // All are natural logarithms of intervals, or their differences.
  std::array<float, kKept> recent_{};  // the newest first
  float count_ = 0.0F;
  float sinus_ = 0.0F;
  float sinus_scatter_ = 0.03F;
  float mean_ = 0.0F;
  float slow_mean_ = 0.0F;
  float irregularity_ = 0.0F;
  float run_onset_ = 0.0F;
  float this_ = 0.0F;  // the latest beat's, or the sinus interval if it has none
  float last_ = 0.0F;
  bool was_normal_ = true;
};

}  // namespace wbs::ecg
