#include "wbs/ppg/motion_reference.hpp"

#include <algorithm>

namespace wbs::ppg {

MotionReference::MotionReference() = default;

Status MotionReference::configure(const MotionConfig& config) {
  if (const Status status = check(config); status != Status::kOk) return status;
  *this = {};
  channels_ = config.channels;
  threshold_ = math::is_finite(config.threshold) ? config.threshold : (channels_ == 1 ? 0.001F : 0.03F);
  // First order, so that the canceler has little phase shift to undo.
  const Status status = filters_[0].add_band(0.3F, 8.0F, config.rate_hz, 1);
  std::fill(filters_.begin() + 1, filters_.end(), filters_[0]);
  return status == Status::kOk ? steady_filter_.add_butterworth(dsp::Pass::kLow, 0.3F, config.rate_hz, 1) : status;
}

float MotionReference::step(const float* frame) {
  if (channels_ == 1) steady_ = steady_filter_.step(frame[0]);
  float squares = 0.0F;
  for (std::size_t channel = 0; channel < channels_; ++channel) {
    band_[channel] = filters_[channel].step(frame[channel]);
    squares += math::square(band_[channel]);
  }
  return squares;
}

float MotionReference::level(float mean_square) const {
  const float rms = math::sqrt(mean_square);
  return channels_ == 1 && rms > 0.0F ? rms / std::max(rms, math::abs(steady_)) : rms;
}

}  // namespace wbs::ppg
