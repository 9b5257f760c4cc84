// A time that keeps its precision for years: a sample index and a fraction of a sample.
#pragma once

#include <cstdint>

#include "wbs/dsp/math.hpp"

namespace wbs {

// A duration, or a reading of the clock behind timers. That clock has any origin, and never runs backward.
using Milliseconds = std::int64_t;

// The time in every event and input. A stage without samples of its own counts those of a 1 kHz clock.
struct Instant {
  std::int64_t sample = 0;  // counted from the first sample pushed
  float fraction = 0.0F;    // from 0 to 1
};

template <class Visitor>
void fields(Visitor& visit, Instant& it) {
  visit("sample", it.sample);
  visit("fraction", it.fraction);
}

inline std::int64_t nearest_sample(Instant time) { return time.sample + (time.fraction < 0.5F ? 0 : 1); }

// Exact for any rate from 16 Hz, and any second from 0.
Instant at_second(std::int64_t second, float rate_hz);

// `offset` samples after `sample`. It may be negative; its magnitude must be below 2^31.
inline Instant instant_at(std::int64_t sample, float offset) {
  const std::int32_t whole = math::floor_to_int(offset);
  return {sample + whole, offset - static_cast<float>(whole)};
}

inline float samples_between(Instant earlier, Instant later) {
  return static_cast<float>(later.sample - earlier.sample) + (later.fraction - earlier.fraction);
}

}  // namespace wbs
