// Arithmetic that the beat detector does for every peak. None of it branches on its data: a processor cannot predict an
// ECG, and one wrong guess costs more than any of these.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "wbs/dsp/math.hpp"

namespace wbs::ecg {

// Natural logarithm of a positive, normal number, to 1e-4. The cubic is the minimax fit to what the chord leaves.
inline float rough_log(float x) {
  const std::uint32_t bits = math::bits_of(x);
  const auto octaves = static_cast<float>(static_cast<std::int32_t>(bits >> 23U) - 127);
  const float t = math::from_bits((bits & 0x007FFFFFU) | 0x3F800000U) - 1.0F;
  const float square = t * t;
  return (octaves + t) * math::kLn2 + (t - square) * ((0.304101F - 0.165702F * t) + 0.056928F * square);
}

// 1 or 0. Unlike &&, it evaluates every condition, which lets a loop vectorize.
template <class... Conditions>
constexpr std::uint32_t all_of(Conditions... conditions) {
  return (static_cast<std::uint32_t>(conditions) & ...);
}

// A finite x, kept within `bound` of zero.
inline float limited(float x, float bound) { return 0.5F * (math::abs(x + bound) - math::abs(x - bound)); }

// A finite x, or zero if it is negative.
inline float positive_part(float x) { return 0.5F * (x + math::abs(x)); }

inline float median_of_five(const std::array<float, 5>& v) {
  // Neither the least nor the largest of the first four can be the median.
  const float a = std::max(std::min(v[0], v[1]), std::min(v[2], v[3]));
  const float b = std::min(std::max(v[0], v[1]), std::max(v[2], v[3]));
  return std::max(std::min(a, b), std::min(std::max(a, b), v[4]));
}

// Where sign * middle[i] is largest, for i from -reach to reach. The middle wins a tie, and otherwise the first.
inline std::int32_t highest_near(const float* middle, std::int32_t reach, float sign) {
  float highest = sign * middle[0];
  std::int32_t place = 0;
  for (std::int32_t i = -reach; i <= reach; ++i) {
    const float value = sign * middle[i];
    place = value > highest ? i : place;
    highest = std::max(highest, value);
  }
  return place;
}

}  // namespace wbs::ecg
