// The mean heart rate over a window of up to 10 s that ends on an even second, from beats or pulses.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/care/results.hpp"

namespace wbs::device {

class BeatRate {
 public:
  // An interval counts between two trusted beats, in the second in which it ends.
  void add(std::int64_t second, float interval, float quality) {
    const bool trusted = quality >= kTrusted;
    if (trusted && trusted_before_ && math::is_finite(interval)) {
      const auto number = static_cast<std::int32_t>(second / kStepSeconds);
      Step& step = steps_[static_cast<std::size_t>(number) % steps_.size()];
      if (step.number != number) step = {number, 0.0F, 0.0F};
      step.intervals += 1.0F;
      step.seconds += interval;
    }
    trusted_before_ = trusted;
  }

  // For a window that ended in the last 4 s. The quality is the share of it that is covered; no rate below a half.
  [[nodiscard]] care::Measured over_window(std::int64_t end_seconds, std::int64_t window_seconds) const {
    float intervals = 0.0F;
    float seconds = 0.0F;
    for (const Step& step : steps_) {
      const std::int64_t age = end_seconds - step.number * kStepSeconds;
      if (age <= 0 || age > window_seconds) continue;
      intervals += step.intervals;
      seconds += step.seconds;
    }
    const float covered = std::min(seconds / static_cast<float>(window_seconds), 1.0F);
    return covered < kTrusted ? care::Measured{} : care::Measured{60.0F * intervals / seconds, covered};
  }

 private:
  static constexpr std::int64_t kStepSeconds = 2;

  struct Step {
    std::int32_t number = 0;  // lasts 136 years
    float intervals = 0.0F;
    float seconds = 0.0F;
  };

  std::array<Step, 8> steps_{};
  bool trusted_before_ = false;
};

}  // namespace wbs::device
