#include "wbs/ppg/pulse_grader.hpp"

#include <algorithm>

#include "wbs/dsp/lanes.hpp"

namespace wbs::ppg {

// Zero mean and unit length, so that a dot product is a correlation.
PulseGrader::Shape PulseGrader::shape_of(const Surroundings& wave, const Upstroke& upstroke) {
  const float step = 0.04F * wave.rate_hz();
  const float start = upstroke.fraction - 5.0F * step;
  const float scale = 1.0F / upstroke.strength;  // keeps the squares in range in any unit
  std::array<float, Shape().size() + 1> levels{};
  for (std::size_t i = 0; i <= kPoints; ++i) levels[i] = wave.at(start + static_cast<float>(i) * step);
  const float mean = (levels[kPoints] - levels[0]) / static_cast<float>(kPoints);
  Shape shape{};
  for (std::size_t i = 0; i < kPoints; ++i) shape[i] = (levels[i + 1] - levels[i] - mean) * scale;
  const float length = math::sqrt(dsp::dot(shape.data(), shape.data(), shape.size()));
  if (!(length > 0.0F && math::is_finite(length))) return {};
  for (float& slope : shape) slope /= length;
  return shape;
}

float PulseGrader::grade(const Surroundings& wave, const Upstroke& upstroke, float interval) {
  const Shape shape = shape_of(wave, upstroke);
  const float likeness = std::max(dsp::dot(shape.data(), shapes_[0].data(), shape.size()),
                                  dsp::dot(shape.data(), shapes_[1].data(), shape.size()));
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
