// What the wrist unit's three measurements give, as the decision logic takes it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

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

enum class Sensor : std::uint8_t { kOptical, kEcg, kCuff };
inline constexpr std::size_t kSensorCount = 3;
inline constexpr Bits kAllSensors = bits_for(Sensor::kOptical, Sensor::kEcg, Sensor::kCuff);

// Trusted if the value is a positive number and the quality is 0.5 or more.
struct Measured {
  float value = math::kNan;
  float quality = 0.0F;
};

// The measurements that have just ended, failed ones included. Values of other sensors are ignored.
struct Results {
  Bits taken = 0;  // of Sensor
  Measured systolic;
  Measured diastolic;
  Measured spo2;
  Measured qrs;
  std::array<Measured, kSensorCount> pulse;  // by Sensor
};

// Settings are whole seconds, up to a week.
inline constexpr std::uint32_t kLongestSetting = 7 * 24 * 3600;
constexpr bool setting_within(std::uint32_t seconds, std::uint32_t least) {
  return seconds >= least && seconds <= kLongestSetting;
}
constexpr Milliseconds from_seconds(std::uint32_t seconds) { return Milliseconds{1000} * seconds; }

// Longer ago than any setting, on any clock.
inline constexpr Milliseconds kDistantPast = -2'000'000'000'000'000'000;

}  // namespace wbs::care
