// Elementary functions built from IEEE 754 single-precision operations alone. Those of the C library differ in their
// last bits from one platform to the next; these do not.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>

namespace wbs::math {

inline constexpr float kPi = 3.14159265F;
inline constexpr float kLn2 = 0.693147181F;
inline constexpr float kNan = std::numeric_limits<float>::quiet_NaN();
inline constexpr float kInfinity = std::numeric_limits<float>::infinity();

// No sensor gives this much. Below it, sums of squares cannot overflow.
inline constexpr float kLargestSample = 1e15F;

inline float abs(float x) { return std::fabs(x); }

// IEEE 754 fixes the rounding of a square root, so every platform agrees.
inline float sqrt(float x) { return std::sqrt(x); }

constexpr float square(float x) { return x * x; }

inline bool is_nan(float x) { return std::isnan(x); }
inline bool is_finite(float x) { return abs(x) < kInfinity; }

// False for NaN, infinity and absurd magnitudes, which every stage takes as "no signal".
inline bool is_sample(float x) { return abs(x) < kLargestSample; }

// Both need a finite x of magnitude below 2^31. Halves round up.
inline std::int32_t floor_to_int(float x) {
  const auto truncated = static_cast<std::int32_t>(x);
  return static_cast<float>(truncated) > x ? truncated - 1 : truncated;
}
inline std::int32_t round_to_int(float x) { return floor_to_int(x + 0.5F); }

inline std::uint32_t bits_of(float x) {
  std::uint32_t bits = 0;
  std::memcpy(&bits, &x, sizeof bits);
  return bits;
}

inline float from_bits(std::uint32_t bits) {
  float x = 0.0F;
  std::memcpy(&x, &bits, sizeof x);
  return x;
}

// The angle is in turns (1 is 360 degrees), which makes range reduction exact. Absolute error below 3e-7.
// NaN from 2^22 turns up.
float sin_turns(float turns);
float cos_turns(float turns);

// The angle of the point (x, y), from -0.5 to 0.5 turns; 0 at the origin. Absolute error below 1e-7.
float atan2_turns(float y, float x);

// Natural logarithm, to 3e-7 (relative, or absolute near 1). Minus infinity at 0, NaN below.
float log(float x);

// Relative error below 3e-7. It is 0 below -87, so never a denormal, and infinity above 88.
float exp(float x);

// Where the parabola through three equally spaced values has its vertex: -0.5 to 0.5 steps from the middle one.
inline float vertex_offset(float before, float middle, float after) {
  const float curvature = (before - middle) + (after - middle);
  if (!(abs(curvature) > 0.0F)) return 0.0F;
  const float offset = 0.5F * (before - after) / curvature;
  return offset > 0.5F ? 0.5F : (offset > -0.5F ? offset : -0.5F);
}

}  // namespace wbs::math
