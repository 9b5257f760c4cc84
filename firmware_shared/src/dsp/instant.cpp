#include "wbs/dsp/instant.hpp"

namespace wbs {

Instant at_second(std::int64_t second, float rate_hz) {
  constexpr std::uint32_t kSteps = 524288;  // a float from 16 up is a whole number of 2^-19
  const std::uint64_t steps = static_cast<std::uint64_t>(second) * static_cast<std::uint32_t>(rate_hz * kSteps);
  return {static_cast<std::int64_t>(steps / kSteps),
          static_cast<float>(static_cast<std::uint32_t>(steps % kSteps)) / kSteps};
}

}  // namespace wbs
