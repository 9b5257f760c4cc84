#include "wbs/ppg/pulse_grader.hpp"

#include <algorithm>

#include "wbs/dsp/lanes.hpp"

namespace wbs::ppg {

// Zero mean and unit length, so that a dot product is a correlation.
PulseGrader::Shape PulseGrader::shape_of(const Waveform& waveform, const Upstroke& upstroke) {
  const float step = 0.04F * waveform.rate_hz();
  const float start = upstroke.fraction - 5.0F * step;
  const float scale = 1.0F / upstroke.strength;  // keeps the squares in range in any unit
  Shape shape{};
  float before = waveform.at(upstroke.index, start);
  for (std::size_t i = 0; i < kPoints; ++i) {
    const float after = waveform.at(upstroke.index, start + static_cast<float>(i + 1) * step);
    shape[i] = (after - before) * scale;
    before = after;
  }
  const float mean = dsp::sum(shape.data(), kPoints) / static_cast<float>(kPoints);
  for (float& slope : shape) slope -= mean;
  const float length = math::sqrt(dsp::dot(shape.data(), shape.data(), kPoints));
  if (!(length > 0.0F && math::is_finite(length))) return {};
  for (float& slope : shape) slope /= length;
  return shape;
}

float PulseGrader::grade(const Waveform& waveform, const Upstroke& upstroke, float interval) {
  const Shape shape = shape_of(waveform, upstroke);
  const float likeness =
      std::max(dsp::dot(shape.data(), shapes_[0].data(), kPoints), dsp::dot(shape.data(), shapes_[1].data(), kPoints));
  shapes_ = {shape, shapes_[0]};

  // One artifact must not spoil many pulses after it, so it counts as no worse than 0.5.
  mean_likeness_ += weight_ * (std::max(likeness, 0.5F) - mean_likeness_);
  weight_ = weight_ == 0.0F ? 0.5F : std::max(0.25F, weight_ - 0.125F);
  const bool regular = math::abs(interval - last_interval_) < 0.12F * interval;
  regularity_ += 0.25F * ((regular ? 1.0F : 1e-6F) - regularity_);  // not 0, which would decay into denormals
  last_interval_ = interval;

  const float margin = std::min(likeness + 0.05F, mean_likeness_) - (0.9F - 0.1F * regularity_);
  return std::clamp(0.5F + 2.5F * margin, 0.0F, 1.0F);
}

}  // namespace wbs::ppg
