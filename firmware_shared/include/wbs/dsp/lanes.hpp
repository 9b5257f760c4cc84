// Sums in a fixed order, so that a compiler may vectorize them and still give the bits of a scalar processor.
#pragma once

#include <array>
#include <cstddef>

namespace wbs::dsp {

inline constexpr std::size_t kLanes = 8;

// The sum of term(0) to term(count - 1). Term i goes to lane i mod 8, and the lanes are added pairwise.
template <class Term>
inline float lane_sum(std::size_t count, const Term& term) {
  std::array<float, kLanes> lanes{};
  std::size_t first = 0;
  for (; first + kLanes <= count; first += kLanes) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) lanes[lane] += term(first + lane);
  }
  for (std::size_t lane = 0; lane < count % kLanes; ++lane) lanes[lane] += term(first + lane);
  return ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) + ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]));
}

inline float sum(const float* values, std::size_t count) {
  return lane_sum(count, [values](std::size_t i) { return values[i]; });
}

inline float dot(const float* a, const float* b, std::size_t count) {
  return lane_sum(count, [a, b](std::size_t i) { return a[i] * b[i]; });
}

}  // namespace wbs::dsp
