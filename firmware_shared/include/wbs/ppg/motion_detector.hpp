// Tells when an optical sensor moves enough to spoil its signal (Asada et al. 2003).
#pragma once

#include <cstddef>
#include <cstdint>

#include "wbs/dsp/sink.hpp"
#include "wbs/ppg/motion_reference.hpp"

namespace wbs::ppg {

struct Motion {
  std::int64_t start = 0;  // input samples; `end` is one past the window's last
  std::int64_t end = 0;
  float level = math::kNan;  // see MotionReference; NaN if a sample is missing
  bool moving = false;       // the level is above the threshold
};

// Gives a window for each whole second, as soon as it ends.
class MotionDetector {
 public:
  Status configure(const MotionConfig& config);

  // `frames` holds count * channels values, a frame after the other.
  void push(const float* frames, std::size_t count, Sink<Motion> sink);

 private:
  MotionReference reference_;
  std::int64_t start_ = 0;
  std::int32_t length_ = 0;
  std::int32_t filled_ = 0;
  float squares_ = 0.0F;
};

}  // namespace wbs::ppg
