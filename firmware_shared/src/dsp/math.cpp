#include "wbs/dsp/math.hpp"

#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "wbs needs NaN for missing samples: build it without -Ofast, -ffast-math and -ffinite-math-only"
#endif

namespace wbs::math {
namespace {

constexpr float kMostTurns = 4194304.0F;  // 2^22

// ln 2 in two parts. The first has few enough bits that its product with any exponent is exact.
constexpr float kLn2High = 0.693359375F;
constexpr float kLn2Low = -2.12194440e-4F;

constexpr float kTanEighthPi = 0.41421356F;
constexpr float kSqrt2 = 1.41421356F;
constexpr float kLowestExpArgument = -87.0F;  // between these, the result is a normal float
constexpr float kHighestExpArgument = 88.0F;

// IEEE 754 single precision.
constexpr std::int32_t kExponentBias = 127;
constexpr std::uint32_t kMantissaBits = 23U;
constexpr std::uint32_t kMantissaMask = 0x007FFFFFU;
constexpr std::uint32_t kBitsOfOne = 0x3F800000U;

// Taylor series, for at most a quarter of a turn either way.
float sin_near_zero(float turns) {
  const float x = 2.0F * kPi * turns;
  const float s = x * x;
  const float tail = 1.0F / 362880.0F + s * (-1.0F / 39916800.0F + s * (1.0F / 6227020800.0F));
  return x + x * s * (-1.0F / 6.0F + s * (1.0F / 120.0F + s * (-1.0F / 5040.0F + s * tail)));
}

float less_whole_turns(float turns) { return turns - static_cast<float>(round_to_int(turns)); }

// Taylor series in turns, for |x| up to tan(22.5 degrees).
float atan_near_zero(float x) {
  const float s = x * x;
  const float tail = 1.0F / 9.0F + s * (-1.0F / 11.0F + s * (1.0F / 13.0F + s * (-1.0F / 15.0F)));
  return (x + x * s * (-1.0F / 3.0F + s * (1.0F / 5.0F + s * (-1.0F / 7.0F + s * tail)))) * (0.5F / kPi);
}

}  // namespace

float sin_turns(float turns) {
  if (!(abs(turns) < kMostTurns)) return kNan;
  const float angle = less_whole_turns(turns);
  if (angle > 0.25F) return sin_near_zero(0.5F - angle);
  if (angle < -0.25F) return sin_near_zero(-0.5F - angle);
  return sin_near_zero(angle);
}

float cos_turns(float turns) {
  if (!(abs(turns) < kMostTurns)) return kNan;
  return sin_near_zero(0.25F - abs(less_whole_turns(turns)));
}

float atan2_turns(float y, float x) {
  if (x == 0.0F && y == 0.0F) return 0.0F;
  const bool steep = abs(y) > abs(x);
  const float slope = steep ? abs(x) / abs(y) : abs(y) / abs(x);
  float angle = slope > kTanEighthPi ? 0.125F + atan_near_zero((slope - 1.0F) / (slope + 1.0F)) : atan_near_zero(slope);
  if (steep) angle = 0.25F - angle;
  if (x < 0.0F) angle = 0.5F - angle;
  return y < 0.0F ? -angle : angle;
}

float log(float x) {
  if (x == 0.0F) return -kInfinity;
  if (!(x > 0.0F)) return kNan;
  if (x == kInfinity) return x;
  std::int32_t exponent = -kExponentBias;
  if (x < std::numeric_limits<float>::min()) {
    x *= static_cast<float>(std::uint32_t{1} << kMantissaBits);
    exponent -= static_cast<std::int32_t>(kMantissaBits);
  }
  const std::uint32_t bits = bits_of(x);
  exponent += static_cast<std::int32_t>(bits >> kMantissaBits);
  float mantissa = from_bits((bits & kMantissaMask) | kBitsOfOne);
  if (mantissa > kSqrt2) {
    mantissa *= 0.5F;
    ++exponent;
  }
  // ln m = 2 artanh((m - 1) / (m + 1))
  const float z = (mantissa - 1.0F) / (mantissa + 1.0F);
  const float s = z * z;
  const float series = 2.0F * z + z * s * (2.0F / 3.0F + s * (2.0F / 5.0F + s * (2.0F / 7.0F + s * (2.0F / 9.0F))));
  const auto octaves = static_cast<float>(exponent);
  return octaves * kLn2High + (series + octaves * kLn2Low);
}

float exp(float x) {
  if (x < kLowestExpArgument) return 0.0F;
  if (x > kHighestExpArgument) return kInfinity;
  if (!is_finite(x)) return kNan;
  const std::int32_t exponent = round_to_int(x * (1.0F / kLn2));
  const auto octaves = static_cast<float>(exponent);
  const float r = (x - octaves * kLn2High) - octaves * kLn2Low;
  const float tail = 1.0F / 24.0F + r * (1.0F / 120.0F + r * (1.0F / 720.0F + r * (1.0F / 5040.0F)));
  const float series = 1.0F + (r + r * r * (0.5F + r * (1.0F / 6.0F + r * tail)));
  return series * from_bits(static_cast<std::uint32_t>(exponent + kExponentBias) << kMantissaBits);
}

}  // namespace wbs::math
