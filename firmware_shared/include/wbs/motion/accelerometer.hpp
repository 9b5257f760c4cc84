// What the activity, posture and rest stages share: an accelerometer at a low rate.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/decimator.hpp"
#include "wbs/dsp/status.hpp"

namespace wbs::motion {

// In g, with gravity. The third value of a two-axis sensor is 0.
using Acceleration = std::array<float, 3>;

inline float dot(const Acceleration& a, const Acceleration& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
inline float magnitude(const Acceleration& a) { return math::sqrt(dot(a, a)); }

// Averages frames down to below 40 Hz. A frame is missing if it has a NaN, exceeds 32 g, or is zero on every axis, as
// from a dead bus. The last good frame stands in for up to 0.25 s; after that the output is NaN.
class Accelerometer {
 public:
  static constexpr int kHighestOutputHz = 40;

  // There are two or three axes.
  void configure(float rate_hz, std::size_t axes);

  // True when `frame`, of axes() values, completes an output.
  bool step(const float* frame, Acceleration& output);

  [[nodiscard]] std::size_t axes() const { return axes_; }
  [[nodiscard]] float output_hz() const { return output_hz_; }

  // Input frames for each output.
  [[nodiscard]] std::int64_t factor() const { return static_cast<std::int64_t>(decimators_[0].factor()); }

  // Whether a body can have this mean magnitude for a second. Counts, m/s2 and data without gravity cannot.
  [[nodiscard]] bool is_plausible(float mean_g) const {
    return mean_g < kMostMeanG && (axes_ == 2 || mean_g > kLeastMeanG);
  }

 private:
  static constexpr float kMostMeanG = 4.0F;
  static constexpr float kLeastMeanG = 0.5F;  // two axes may both lie across gravity, so this is for three

  std::array<dsp::Decimator, 3> decimators_{};
  Acceleration held_{math::kNan, math::kNan, math::kNan};
  std::size_t axes_ = 3;
  float output_hz_ = 0.0F;
  std::int32_t longest_hold_ = 0;
  std::int32_t hold_left_ = 0;
};

}  // namespace wbs::motion
