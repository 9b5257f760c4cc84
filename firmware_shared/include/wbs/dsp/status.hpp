// The highest rate that the core is compiled for, and the size of an enumeration.
#pragma once

#include "wbs/dsp/generated/common.hpp"

#ifndef WBS_MAX_RATE_HZ
#define WBS_MAX_RATE_HZ 500
#endif

namespace wbs {

// Sizes every buffer that holds full-rate samples. It never changes a result.
inline constexpr int kMaxRateHz = WBS_MAX_RATE_HZ;

template <class Enum>
constexpr std::size_t count_of() {
  return static_cast<std::size_t>(last_of(Enum{})) + 1;
}

}  // namespace wbs
