// Upright or lying, against a calibrated upright (D'Angelo, Lohmann and Lueth).
#pragma once

#include <cstddef>
#include <cstdint>

#include "wbs/dsp/stage.hpp"
#include "wbs/motion/accelerometer.hpp"
#include "wbs/motion/generated/motion.hpp"

namespace wbs::motion {

// Gives a window for each 2 s, as soon as it ends. Lying means that `vertical` has fallen by more than 0.6 g, which is
// 24 degrees or less from the floor. Sitting is upright. The sensor belongs on the trunk: an arm points anywhere.
class PostureDetector : public Stage<PostureConfig, Posture> {
 public:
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
