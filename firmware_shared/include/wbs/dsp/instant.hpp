// A time that keeps its precision for years: a sample index and a fraction of a sample.
#pragma once

#include <cstdint>

#include "wbs/dsp/math.hpp"

namespace wbs {

// The clock of decision logic, from any origin. It never runs backward.
using Milliseconds = std::int64_t;

struct Instant {
  std::int64_t sample = 0;  // counted from the first sample pushed
  float fraction = 0.0F;    // from 0 to 1
};

// `offset` samples after `sample`. It may be negative; its magnitude must be below 2^31.
inline Instant instant_at(std::int64_t sample, float offset) {
  const std::int32_t whole = math::floor_to_int(offset);
  return {sample + whole, offset - static_cast<float>(whole)};
}

inline float samples_between(Instant earlier, Instant later) {
  return static_cast<float>(later.sample - earlier.sample) + (later.fraction - earlier.fraction);
}

}  // namespace wbs
