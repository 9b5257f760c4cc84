// Mean and variance of a stream.
#pragma once

#include <cstdint>

#include "wbs/dsp/math.hpp"

namespace wbs::dsp {

// Welford's update, which does not cancel as a sum of squares would. NaN until there are enough values.
class Moments {
 public:
  void add(float value) {
    const float step = value - mean_;
    mean_ += step / static_cast<float>(++count_);
    scatter_ += step * (value - mean_);
  }

  [[nodiscard]] std::int32_t count() const { return count_; }
  [[nodiscard]] float mean() const { return count_ > 0 ? mean_ : math::kNan; }

  // Of the sample: divided by n - 1.
  [[nodiscard]] float variance() const { return count_ > 1 ? scatter_ / static_cast<float>(count_ - 1) : math::kNan; }

 private:
  std::int32_t count_ = 0;
  float mean_ = 0.0F;
  float scatter_ = 0.0F;
};

}  // namespace wbs::dsp
