// What configure() answers, and the rates that it accepts.
#pragma once

#include <cstdint>

#ifndef WBS_MAX_RATE_HZ
#define WBS_MAX_RATE_HZ 500
#endif

namespace wbs {

// Sizes every buffer that holds full-rate samples. It never changes a result.
inline constexpr int kMaxRateHz = WBS_MAX_RATE_HZ;

// After anything but kOk, a stage must be configured again before it is used.
enum class [[nodiscard]] Status : std::uint8_t {
  kOk,
  kBadRate,       // outside the stage's range, or not a number
  kBadParameter,  // a setting outside its documented range
  kOverCapacity,  // more channels, taps or sections than the stage was compiled for
  kNewerStorage,  // a later release wrote the device's storage
};

constexpr bool rate_within(float rate_hz, float lowest_hz) {
  return rate_hz >= lowest_hz && rate_hz <= static_cast<float>(kMaxRateHz);
}

}  // namespace wbs
