// The last few seconds of a PPG, smoothed without phase shift, at a working rate below 100 Hz.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/math.hpp"

namespace wbs::ppg {

inline constexpr float kLowestRateHz = 20.0F;

// Faster input is decimated to between this and twice this.
inline constexpr float kWorkingRateHz = 50.0F;

// Holds one run of samples without a gap, less the run's first value. The smoother is a Hann window of 0.12 s
// (-3 dB at 6 Hz). Indices count working samples from the start of the stream, with the smoother's delay removed.
class Waveform {
 public:
  // Over 5 s at any working rate.
  static constexpr std::size_t kCapacity = 512;

  void configure(float working_rate_hz);

  // Begins a run at `index`, as if `value` had always been there. That value must still be pushed.
  void start(std::int64_t index, float value);

  void push(float value) {
    place_ = (place_ == 0 ? taps_ : place_) - 1;
    recent_[place_] = recent_[place_ + taps_] = value - offset_;
    float sum = 0.0F;
    for (std::size_t i = 0; i < taps_; ++i) sum += weights_[i] * recent_[place_ + i];
    values_[slot(++last_)] = sum;
  }

  // Just after start(), last() is below first() and nothing may be read.
  [[nodiscard]] std::int64_t first() const { return first_; }
  [[nodiscard]] std::int64_t last() const { return last_; }
  [[nodiscard]] float offset() const { return offset_; }
  [[nodiscard]] float rate_hz() const { return rate_hz_; }
  [[nodiscard]] std::int32_t samples_in(float seconds) const { return math::round_to_int(seconds * rate_hz_); }

  // Beyond either end of the run, the value at that end.
  float operator[](std::int64_t index) const { return values_[slot(std::min(std::max(index, first_), last_))]; }

  // Interpolates linearly, `offset` samples after `index`.
  [[nodiscard]] float at(std::int64_t index, float offset) const {
    const std::int32_t whole = math::floor_to_int(offset);
    const float before = (*this)[index + whole];
    return before + (offset - static_cast<float>(whole)) * ((*this)[index + whole + 1] - before);
  }

  // The most consecutive steps from `from` to `to` over which the value does not change.
  [[nodiscard]] std::int32_t longest_flat(std::int64_t from, std::int64_t to) const;

 private:
  static constexpr std::size_t kMaxTaps = 11;

  static std::size_t slot(std::int64_t index) { return static_cast<std::size_t>(index) % kCapacity; }

  std::array<float, kCapacity> values_{};
  std::array<float, kMaxTaps> weights_{};
  std::array<float, 2 * kMaxTaps> recent_{};  // stored twice, so that the window is always contiguous
  std::size_t taps_ = 1;
  std::size_t place_ = 0;
  std::int64_t first_ = 0;
  std::int64_t last_ = -1;
  float offset_ = 0.0F;
  float rate_hz_ = kWorkingRateHz;
};

// A local maximum of the slope, in the direction of systole.
struct Upstroke {
  std::int64_t index = 0;
  float fraction = 0.0F;  // of a working sample, from -0.5 to 0.5
  float strength = 0.0F;  // the slope less `trend`, per working sample
  float trend = 0.0F;     // the baseline's slope
};

}  // namespace wbs::ppg
