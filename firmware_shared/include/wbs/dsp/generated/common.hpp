// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/instant.hpp"

namespace wbs {

// A quality runs from 0 to 1, and may be trusted from this.
inline constexpr float kTrusted = 0.5F;

// The answer to a call. After a configuration has been refused, a stage must be configured again before it is used.
enum class [[nodiscard]] Status : std::uint8_t {
  kOk,
  kBadRate,       // Outside the stage's range, which ends at WBS_MAX_RATE_HZ
  kBadParameter,  // A setting outside its range, or a NULL where data is needed
  kOverCapacity,  // More channels, taps or sections than the stage takes
  // A later release wrote the device's storage, which is left untouched: upgrade, or erase it
  kNewerStorage,
  kNotReady,  // No successful init, or flushed since, or called from the state's own callback
};
constexpr Status last_of(Status) { return Status::kNotReady; }

// The next stretch of a stage's output, which has a sample for each sample pushed. Its length depends on the pushes.
struct Block {
  const float* samples{};
  std::size_t count{};
};

template <class Visitor>
void fields(Visitor& visit, Block& it) {
  visit("samples", it.samples);
  visit("count", it.count);
}

}  // namespace wbs
