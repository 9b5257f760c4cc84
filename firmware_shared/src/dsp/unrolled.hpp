// For the few loops that take most of a microcontroller's time. A build for size unrolls no loop by itself, and so
// keeps partial sums in memory. Other builds are left to vectorize them.
#pragma once

#include <array>
#include <cstddef>

#include "wbs/dsp/lanes.hpp"

#if defined(__GNUC__) && defined(__OPTIMIZE_SIZE__)
#define WBS_UNROLLED _Pragma("GCC unroll 16")
#else
#define WBS_UNROLLED
#endif

// The sums of lanes.hpp with the same bits, for a count that is a multiple of kLanes.
namespace wbs::dsp::unrolled {

// Of term(a[i], b[i]).
template <class Term>
inline float lane_sum(const float* a, const float* b, std::size_t count, Term term) {
  std::array<float, kLanes> lanes;
  WBS_UNROLLED
  for (std::size_t lane = 0; lane < kLanes; ++lane) lanes[lane] = 0.0F;
  for (const float* end = a + count; a != end; a += kLanes, b += kLanes) {
    WBS_UNROLLED
    for (std::size_t lane = 0; lane < kLanes; ++lane) lanes[lane] += term(a[lane], b[lane]);
  }
  return ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) + ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]));
}

inline float sum(const float* values, std::size_t count) {
  return lane_sum(values, values, count, [](float value, float) { return value; });
}

inline float dot(const float* a, const float* b, std::size_t count) {
  return lane_sum(a, b, count, [](float x, float y) { return x * y; });
}

}  // namespace wbs::dsp::unrolled
