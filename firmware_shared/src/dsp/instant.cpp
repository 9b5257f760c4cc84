#include "wbs/dsp/instant.hpp"

namespace wbs {

Instant at_second(std::int64_t second, float rate_hz) {
  constexpr unsigned kFractionBits = 19;  // a float from 16 up is a whole number of 2^-19
  constexpr std::uint32_t kSteps = 1U << kFractionBits;
  const std::int64_t steps = second * static_cast<std::uint32_t>(rate_hz * kSteps);
  return {steps >> kFractionBits, static_cast<float>(static_cast<std::uint32_t>(steps) % kSteps) / kSteps};
}

}  // namespace wbs
