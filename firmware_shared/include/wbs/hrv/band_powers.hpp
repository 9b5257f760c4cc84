// Low- and high-frequency power of a series of intervals.
#pragma once

#include <cstddef>
#include <cstdint>

#include "wbs/dsp/moments.hpp"
#include "wbs/dsp/ring_buffer.hpp"

namespace wbs::hrv {

// Welch's method: the intervals are interpolated at 2 Hz, and cut into 120 s segments every 30 s, each with its trend
// removed and under a Hann window. A segment counts if intervals cover 80 % of it. The power that straight-line
// interpolation takes away, a third at 0.25 Hz and 60 bpm, is restored. A segment costs 12,000 multiplications.
class BandPowers {
 public:
  // An interval that ends at `time`, both in seconds. Times start at 0 and rise.
  void add(float time, float interval);

  // Holds the last interval until `time`.
  void extend(float time) { add_points(time, last_interval_, 0.0F); }

  // In s^2, and NaN without a segment.
  [[nodiscard]] float low() const { return low_.mean(); }    // 0.04 to 0.15 Hz
  [[nodiscard]] float high() const { return high_.mean(); }  // 0.15 to 0.4 Hz

 private:
  static constexpr std::size_t kPoints = 240;

  void add_points(float time, float value, float covered_seconds);
  void measure_segment();

  dsp::RingBuffer<float, kPoints> values_;
  dsp::RingBuffer<bool, kPoints> covered_;
  std::int32_t points_ = 0;
  float last_time_ = 0.0F;
  float last_interval_ = 0.0F;
  dsp::Moments low_;
  dsp::Moments high_;
};

}  // namespace wbs::hrv
