// Copies a single value between C's form and the core's. generated/copies.hpp does whole records.
#pragma once

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <type_traits>

#include "wbs/c/common.h"
#include "wbs/dsp/instant.hpp"

namespace wbs::c {

// A number that the core's byte cannot hold stays invalid, for the core to refuse.
template <class From, class To, class = std::enable_if_t<std::is_scalar_v<From> && std::is_scalar_v<To>>>
void copy(From from, To& to) {
  if constexpr (sizeof(To) == 1 && sizeof(From) > 1)
    from = static_cast<From>(std::min<unsigned>(static_cast<unsigned>(from), UINT8_MAX));
  to = static_cast<To>(from);
}

inline void copy(wbs_instant from, Instant& to) { to = {from.sample, from.fraction}; }
inline void copy(Instant from, wbs_instant& to) { to = {from.sample, from.fraction}; }
inline void copy(std::int64_t milliseconds, Instant& to) { to = {milliseconds}; }
inline void copy(Instant from, std::int64_t& milliseconds) { milliseconds = from.sample; }

template <class Value>
bool is_zero(const Value& value) {
  if constexpr (std::is_array_v<Value>) {
    return std::all_of(std::begin(value), std::end(value), [](auto item) { return is_zero(item); });
  } else {
    return value == Value{};
  }
}

}  // namespace wbs::c
