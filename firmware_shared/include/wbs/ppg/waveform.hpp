// The last few seconds of a PPG, smoothed without phase shift, at a working rate below 100 Hz.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/math.hpp"

namespace wbs::ppg {

inline constexpr float kLowestRateHz = 20.0F;

// Faster input is brought down to between this and twice this.
inline constexpr float kWorkingRateHz = 50.0F;

// Holds one run of samples without a gap. The smoother is a Hann window of 0.12 s (-3 dB at 6 Hz). It makes the last
// halving of the rate itself, since a plain mean would fold mains flicker into the pulse's band. It has no feedback, so
// an offset costs only a rounding or two. Indices count working samples from the stream's start, with the delay
// removed.
class Waveform {
 public:
  // Over 5 s at any working rate.
  static constexpr std::size_t kCapacity = 512;
  static constexpr std::size_t kBatch = 64;

  // `input_hz` is below four times kWorkingRateHz.
  void configure(float input_hz);

  // Begins a run at input number `input`, as if `value` had always been there. That value must still be pushed.
  void start(std::int64_t input, float value);

  // Takes at most kBatch values.
  void push(const float* values, std::size_t count);

  // Just after start(), last() is below first() and nothing may be read.
  [[nodiscard]] std::int64_t first() const { return first_; }
  [[nodiscard]] std::int64_t last() const { return last_; }
  [[nodiscard]] std::int32_t stride() const { return stride_; }  // inputs a working sample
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
  static constexpr std::size_t kMaxReach = 11;

  static std::size_t slot(std::int64_t index) { return static_cast<std::size_t>(index) % kCapacity; }

  std::array<float, kCapacity> values_{};
  std::array<float, kMaxReach + 1> weights_{};          // from the middle outward
  std::array<float, 2 * kMaxReach + kBatch> inputs_{};  // from the start of the next working sample's window
  std::size_t filled_ = 0;
  std::size_t reach_ = 0;
  std::int32_t stride_ = 1;
  std::int64_t first_ = 0;
  std::int64_t last_ = -1;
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
