#include "wbs/motion/rest.hpp"

#include <algorithm>

namespace wbs::motion {

Status RestDetector::configure(const RestConfig& config) {
  constexpr float kRestSeconds = 180.0F;
  *this = {};
  if (const Status status = check(config); status != Status::kOk) return status;
  sensor_.configure(config.rate_hz, config.axes);
  quiescent_g_ = config.quiescent;
  length_ = math::round_to_int(sensor_.output_hz());
  frames_to_rest_ = math::round_to_int(kRestSeconds * config.rate_hz);
  return Status::kOk;
}

void RestDetector::push(const float* frames, std::size_t count, Sink<Rest> sink) {
  constexpr float kStillWithinG = 0.1F;
  for (std::size_t i = 0; i < count; ++i) {
    Acceleration acceleration{};
    if (!sensor_.step(frames + i * sensor_.axes(), acceleration)) continue;
    for (std::size_t axis = 0; axis < acceleration.size(); ++axis) second_.sum[axis] += acceleration[axis];
    const float size = magnitude(acceleration);
    second_.magnitude_sum += size;
    second_.peak = std::max(second_.peak, size);
    if (++second_.filled < length_) continue;
    const std::int64_t end = start_ + length_ * sensor_.factor();
    const float excess = average_excess();
    const bool still = math::abs(excess) <= kStillWithinG;
    if (!still) still_since_ = end;
    sink({{start_}, {end}, excess, still, end - still_since_ >= frames_to_rest_});
    start_ = end;
    second_ = {};
  }
}

float RestDetector::average_excess() {
  const auto length = static_cast<float>(length_);
  if (!sensor_.is_plausible(second_.magnitude_sum / length)) {
    excesses_.clear();
    return math::kNan;
  }
  excesses_.push(second_.peak - (math::is_finite(quiescent_g_) ? quiescent_g_ : magnitude(second_.sum) / length));
  float sum = 0.0F;
  for (std::size_t i = 0; i < excesses_.size(); ++i) sum += excesses_[i];
  return sum / static_cast<float>(excesses_.size());
}

}  // namespace wbs::motion
