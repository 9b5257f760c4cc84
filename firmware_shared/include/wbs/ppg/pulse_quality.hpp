// A signal quality index for each pulse, by template matching against those before it.
#pragma once

#include <array>
#include <cstddef>

#include "wbs/ppg/upstrokes.hpp"
#include "wbs/ppg/waveform.hpp"

namespace wbs::ppg {

// It rests on the correlation of the slope, from 0.2 s before the upstroke to 0.36 s after it, with the better of the
// last two pulses, so that bigeminy passes. Filtered noise is often alike once, but not many times running, so the
// running mean counts too. It must reach 0.9; a regular rhythm lowers that to 0.8, but is not required.
class PulseQualityIndex {
 public:
  // From 0 to 1; 0 for the first pulse. `interval` is in seconds since the last upstroke, or NaN.
  float update(const PulseSegment& wave, const Upstroke& upstroke, float interval);

 private:
  static constexpr std::size_t kPoints = 14;
  static constexpr float kInitialCorrelation = 0.84F;  // a doubt that one near-perfect match overcomes
  using Shape = std::array<float, 16>;                 // with zeros to fill whole vectors

  static Shape shape_of(const PulseSegment& wave, const Upstroke& upstroke);

  std::array<Shape, 2> templates_{};
  float mean_correlation_ = kInitialCorrelation;
  float weight_ = 0.0F;      // of the next pulse in that mean
  float regularity_ = 0.0F;  // the running share of intervals within 12 % of the one before
  float last_interval_ = math::kNan;
};

}  // namespace wbs::ppg
