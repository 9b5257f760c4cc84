#include "wbs/ppg/motion_detector.hpp"

namespace wbs::ppg {

Status MotionDetector::configure(const MotionConfig& config) {
  *this = {};
  const Status status = reference_.configure(config);
  if (status == Status::kOk) length_ = math::round_to_int(config.rate_hz);
  return status;
}

void MotionDetector::push(const float* frames, std::size_t count, Sink<Motion> sink) {
  for (std::size_t i = 0; i < count; ++i) {
    squares_ += reference_.step(frames + i * reference_.channels());
    if (++filled_ < length_) continue;
    const float level = reference_.level(squares_ / static_cast<float>(length_));
    sink({{start_}, {start_ + length_}, level, level > reference_.threshold()});
    start_ += length_;
    filled_ = 0;
    squares_ = 0.0F;
  }
}

}  // namespace wbs::ppg
