// Whether the wearer has rested long enough for a cuff measurement (D'Angelo, Lohmann and Lueth).
#pragma once

#include <cstddef>
#include <cstdint>

#include "wbs/dsp/ring_buffer.hpp"
#include "wbs/dsp/stage.hpp"
#include "wbs/motion/accelerometer.hpp"
#include "wbs/motion/generated/motion.hpp"

namespace wbs::motion {

// Gives a window for each second, as soon as it ends. A second without a signal has a NaN excess, and the wait for rest
// begins anew after it.
class RestDetector : public Stage<RestConfig, Rest> {
 public:
  Status configure(const RestConfig& config);

  // `frames` holds count * axes values in g, with gravity, a frame after the other.
  void push(const float* frames, std::size_t count, Sink<Rest> sink);

 private:
  static constexpr std::size_t kAveragedSeconds = 10;  // as in the paper

  struct Second {
    Acceleration sum{};
    float magnitude_sum = 0.0F;
    float peak = 0.0F;
    std::int32_t filled = 0;
  };

  float average_excess();

  Accelerometer sensor_;
  Second second_;
  dsp::RingBuffer<float, kAveragedSeconds> excesses_;
  std::int64_t start_ = 0;
  std::int64_t still_since_ = 0;
  std::int32_t frames_to_rest_ = 0;
  std::int32_t length_ = 0;
  float quiescent_g_ = math::kNan;
};

}  // namespace wbs::motion
