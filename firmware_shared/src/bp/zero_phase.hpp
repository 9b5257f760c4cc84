// The low-pass filter for one beat.
#pragma once

#include <array>
#include <cstddef>

#include "wbs/dsp/math.hpp"

namespace wbs::bp {

// Points that the filter needs on either side.
inline constexpr std::size_t kFilterReach = 8;

// A Hann-windowed sinc, centered, so nothing is delayed. Its passband is flat: a drooping one would flatten the
// upstroke and move the foot. `half_gain` is in cycles per point. Writes `count` values and reads 2 * kFilterReach
// more.
inline void low_pass(const float* in, float half_gain, std::size_t count, float* out) {
  std::array<float, kFilterReach + 1> taps{2.0F * math::kPi * half_gain};
  float total = taps[0];
  for (std::size_t k = 1; k <= kFilterReach; ++k) {
    const auto lag = static_cast<float>(k);
    const float window = 0.5F + 0.5F * math::cos_turns(lag / static_cast<float>(2 * kFilterReach + 2));
    taps[k] = window * math::sin_turns(half_gain * lag) / lag;
    total += 2.0F * taps[k];
  }
  for (float& tap : taps) tap /= total;
  for (std::size_t i = 0; i < count; ++i) {
    float sum = taps[0] * in[i + kFilterReach];
    for (std::size_t k = 1; k <= kFilterReach; ++k) {
      sum += taps[k] * (in[i + kFilterReach - k] + in[i + kFilterReach + k]);
    }
    out[i] = sum;
  }
}

}  // namespace wbs::bp
