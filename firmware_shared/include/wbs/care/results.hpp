// Sets of sensors or parameters, and durations, as the decision logic takes them.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/care/generated/care.hpp"
#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/math.hpp"

namespace wbs::care {

// A set of the enumerators of one type, with a bit for each.
using Bits = std::uint8_t;

template <class... Enum>
constexpr Bits bits_for(Enum... members) {
  return static_cast<Bits>(((1U << static_cast<unsigned>(members)) | ...));
}

template <class Enum>
constexpr bool has(Bits set, Enum member) {
  return (set & bits_for(member)) != 0;
}

constexpr Bits without(Bits set, Bits removed) { return static_cast<Bits>(set & ~unsigned{removed}); }

inline constexpr std::size_t kSensorCount = count_of<Sensor>();
inline constexpr Bits kAllSensors = bits_for(Sensor::kOptical, Sensor::kEcg, Sensor::kCuff);

constexpr bool setting_within(std::uint32_t seconds, std::uint32_t least) {
  return seconds >= least && seconds <= kLongestSetting;
}
constexpr Milliseconds from_seconds(std::uint32_t seconds) { return Milliseconds{1000} * seconds; }

// Longer ago than any setting, on any clock.
inline constexpr Milliseconds kDistantPast = -2'000'000'000'000'000'000;

}  // namespace wbs::care
