// Tells when an optical sensor moves enough to spoil its signal (Asada et al. 2003).
#pragma once

#include <cstddef>
#include <cstdint>

#include "wbs/dsp/stage.hpp"
#include "wbs/ppg/generated/ppg.hpp"
#include "wbs/ppg/motion_reference.hpp"

namespace wbs::ppg {

// Gives a window for each whole second, as soon as it ends.
class MotionDetector : public Stage<MotionConfig, Motion> {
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
