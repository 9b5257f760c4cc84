#include "wbs/motion/posture.hpp"

namespace wbs::motion {

Status PostureDetector::configure(const PostureConfig& config) {
  constexpr float kWindowSeconds = 2.0F;
  constexpr float kShortestUpright = 1e-6F;
  *this = {};
  if (const Status status = check(config); status != Status::kOk) return status;
  sensor_.configure(config.rate_hz, config.axes);
  up_ = config.upright;
  if (config.axes == 2) up_[2] = 0.0F;
  const float size = magnitude(up_);
  if (!math::is_sample(size) || size < kShortestUpright) return Status::kBadParameter;
  for (float& part : up_) part /= size;
  length_ = math::floor_to_int(kWindowSeconds * sensor_.output_hz());
  return Status::kOk;
}

void PostureDetector::push(const float* frames, std::size_t count, Sink<Posture> sink) {
  constexpr float kLeastUprightG = 0.4F;
  for (std::size_t i = 0; i < count; ++i) {
    Acceleration acceleration{};
    if (!sensor_.step(frames + i * sensor_.axes(), acceleration)) continue;
    vertical_sum_ += dot(acceleration, up_);
    magnitude_sum_ += magnitude(acceleration);
    if (++filled_ < length_) continue;
    const auto length = static_cast<float>(length_);
    const float vertical = sensor_.is_plausible(magnitude_sum_ / length) ? vertical_sum_ / length : math::kNan;
    const std::int64_t end = start_ + length_ * sensor_.factor();
    sink({{start_}, {end}, vertical, vertical >= kLeastUprightG, vertical < kLeastUprightG});
    start_ = end;
    filled_ = 0;
    vertical_sum_ = magnitude_sum_ = 0.0F;
  }
}

}  // namespace wbs::motion
