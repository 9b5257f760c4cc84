#include "wbs/ppg/motion_reference.hpp"

#include <algorithm>

namespace wbs::ppg {
namespace {

// The default thresholds are our choice.
constexpr float kPhotodiodeThreshold = 0.001F;  // of the steady light
constexpr float kAccelerometerThresholdG = 0.03F;

constexpr float kMotionLowHz = 0.3F;  // what is slower is the steady level
constexpr float kMotionHighHz = 8.0F;

}  // namespace

MotionReference::MotionReference() = default;

Status MotionReference::configure(const MotionConfig& config) {
  if (const Status status = check(config); status != Status::kOk) return status;
  *this = {};
  channels_ = config.channels;
  threshold_ = math::is_finite(config.threshold) ? config.threshold
                                                 : (channels_ == 1 ? kPhotodiodeThreshold : kAccelerometerThresholdG);
  // First order, so that the canceler has little phase shift to undo.
  const Status status = filters_[0].add_band(kMotionLowHz, kMotionHighHz, config.rate_hz, 1);
  std::fill(filters_.begin() + 1, filters_.end(), filters_[0]);
  return status == Status::kOk ? steady_filter_.add_butterworth(dsp::Pass::kLow, kMotionLowHz, config.rate_hz, 1)
                               : status;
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
