// The inner loop of an adaptive filter.
#pragma once

#include <array>
#include <cstddef>

#include "wbs/dsp/lanes.hpp"

namespace wbs::dsp {

// Returns w.x, and then adds gain * y to w, which must not overlap x or y. Whole groups of kLanes terms are summed in
// the order of lane_sum(), and the rest one by one.
inline float dot_then_add(float* w, const float* x, float gain, const float* y, std::size_t count) {
  const std::size_t whole = count - count % kLanes;
  float rest = 0.0F;
  for (std::size_t i = 0; i < count % kLanes; ++i) {
    rest += w[whole + i] * x[whole + i];
    w[whole + i] += gain * y[whole + i];
  }
#if defined(__GNUC__) && (defined(__SSE2__) || defined(__aarch64__))
  // Spelled out, because what GCC's vectorizer makes of the plain form is up to ten times as slow.
  using Four [[gnu::vector_size(16), gnu::aligned(4)]] = float;
  const auto four_terms = [=](std::size_t i) -> Four {
    const Four weights = *reinterpret_cast<const Four*>(w + i);
    *reinterpret_cast<Four*>(w + i) = weights + gain * *reinterpret_cast<const Four*>(y + i);
    return weights * *reinterpret_cast<const Four*>(x + i);
  };
  Four low{};
  Four high{};
  for (std::size_t i = 0; i < whole; i += kLanes) {
    low += four_terms(i);
    high += four_terms(i + 4);
  }
  const Four pairs = low + high;
  return ((pairs[0] + pairs[2]) + (pairs[1] + pairs[3])) + rest;
#else
  std::array<float, kLanes> lanes{};
  for (std::size_t i = 0; i < whole; ++i) {
    lanes[i % kLanes] += w[i] * x[i];
    w[i] += gain * y[i];
  }
  return (((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) + ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]))) + rest;
#endif
}

}  // namespace wbs::dsp
