// Upright or lying, against a calibrated upright (D'Angelo, Lohmann and Lueth).
#pragma once

#include <cstddef>
#include <cstdint>

#include "wbs/dsp/sink.hpp"
#include "wbs/motion/accelerometer.hpp"

namespace wbs::motion {

struct PostureConfig {
  float rate_hz = 0.0F;  // from 10 Hz
  std::size_t axes = 3;  // or 2, if they span the vertical when standing

  // The mean reading while the wearer stands; only its direction counts. kBadParameter if it has none.
  Acceleration upright{};
};

struct Posture {
  std::int64_t start = 0;  // input frames; `end` is one past the window's last
  std::int64_t end = 0;
  float vertical = math::kNan;  // g of gravity along the upright axis: 1 standing, 0 flat. NaN without a signal
  bool upright = false;         // without a signal, the wearer is neither upright nor lying
  bool lying = false;
};

// Gives a window for each 2 s, as soon as it ends. Lying means that `vertical` has fallen by more than 0.6 g, which is
// 24 degrees or less from the floor. Sitting is upright. The sensor belongs on the trunk: an arm points anywhere.
class PostureDetector {
 public:
  static constexpr float kLowestRateHz = Accelerometer::kLowestRateHz;

  Status configure(const PostureConfig& config);

  // `frames` holds count * axes values in g, with gravity, a frame after the other.
  void push(const float* frames, std::size_t count, Sink<Posture> sink);

 private:
  Accelerometer sensor_;
  Acceleration up_{};
  std::int64_t start_ = 0;
  std::int32_t length_ = 0;
  std::int32_t filled_ = 0;
  float vertical_sum_ = 0.0F;
  float magnitude_sum_ = 0.0F;
};

}  // namespace wbs::motion
