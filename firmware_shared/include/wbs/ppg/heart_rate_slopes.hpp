// The heart-rate tracker's front end: one channel at any rate, kept as 8 s of slopes at exactly 16 Hz.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "wbs/dsp/math.hpp"

namespace wbs::ppg::heart_rate {

inline constexpr std::size_t kTickHz = 16;
inline constexpr std::size_t kWindowTicks = 8 * kTickHz;
inline constexpr std::size_t kHopTicks = 2 * kTickHz;

using Wave = std::array<float, kWindowTicks>;

// A tick's level is the mean of the samples up to one tick away, weighted by a triangle, which puts mains hum 48 dB
// down. Its slope is the change from the previous level: exactly 0 where the signal is flat or missing.
class Slopes {
 public:
  // `part`, from 0 to 1, tells how far the sample lies from the open tick toward the next.
  void add(float sample, float part) {
    if (!math::is_sample(sample)) return;
    if (!anchored_) anchor_ = sample;
    anchored_ = true;
    latest_ = sample;
    open_.add(sample - anchor_, 1.0F - part);
    next_.add(sample - anchor_, part);
  }

  // Stores the open tick's slope at `index` of the window, and opens the next tick.
  void close_tick(std::size_t index) {
    const float level = open_.weight > 0.0F ? open_.sum / open_.weight : math::kNan;
    const float slope = level - previous_;
    window_[index] = math::is_finite(slope) ? slope : 0.0F;
    const float shift = latest_ - anchor_;
    anchor_ = latest_;
    anchored_ = open_.weight > 0.0F || next_.weight > 0.0F;
    previous_ = level - shift;
    open_ = {next_.sum - shift * next_.weight, next_.weight};
    next_ = {};
  }

  [[nodiscard]] const Wave& window() const { return window_; }

  // Makes room for a hop at the end of the window.
  void slide() { std::copy(window_.begin() + kHopTicks, window_.end(), window_.begin()); }

 private:
  struct Mean {
    float sum = 0.0F;
    float weight = 0.0F;

    void add(float value, float by) {
      sum += value * by;
      weight += by;
    }
  };

  Wave window_{};
  // Levels count from a recent sample, so that the offset of raw counts costs no precision.
  float anchor_ = 0.0F;
  float latest_ = 0.0F;
  float previous_ = math::kNan;
  Mean open_;
  Mean next_;
  bool anchored_ = false;
};

}  // namespace wbs::ppg::heart_rate
