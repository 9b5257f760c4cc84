#include "wbs/ppg/pulse_quality.hpp"

#include <algorithm>

#include "wbs/dsp/generated/common.hpp"
#include "wbs/dsp/lanes.hpp"

namespace wbs::ppg {
namespace {

constexpr float kTemplateStepSeconds = 0.04F;
constexpr float kTemplateLeadSteps = 5.0F;  // before the upstroke

// The running mean of the correlation. Its gain starts high and falls with each pulse.
constexpr float kCorrelationFloor = 0.5F;  // so that one artifact does not spoil many pulses after it
constexpr float kFirstCorrelationGain = 0.5F;
constexpr float kLeastCorrelationGain = 0.25F;
constexpr float kCorrelationGainStep = 0.125F;

constexpr float kRegularIntervalShare = 0.12F;  // an interval this near the one before is regular
constexpr float kRegularityGain = 0.25F;        // per pulse
constexpr float kLeastRegularity = 1e-6F;       // not 0, which would decay into denormals

// From correlation to quality; these are tuned.
constexpr float kTrustedCorrelation = 0.9F;
constexpr float kRegularRhythmRelief = 0.1F;  // a regular rhythm needs this much less
constexpr float kSinglePulseRelief = 0.05F;   // and so does one pulse, against the mean
constexpr float kQualityPerCorrelation = 2.5F;

}  // namespace

// Zero mean and unit length, so that a dot product is a correlation.
PulseQualityIndex::Shape PulseQualityIndex::shape_of(const PulseSegment& wave, const Upstroke& upstroke) {
  const float step = kTemplateStepSeconds * wave.rate_hz();
  const float start = upstroke.fraction - kTemplateLeadSteps * step;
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

float PulseQualityIndex::update(const PulseSegment& wave, const Upstroke& upstroke, float interval) {
  const Shape shape = shape_of(wave, upstroke);
  const float correlation = std::max(dsp::dot(shape.data(), templates_[0].data(), shape.size()),
                                     dsp::dot(shape.data(), templates_[1].data(), shape.size()));
  templates_ = {shape, templates_[0]};

  mean_correlation_ += weight_ * (std::max(correlation, kCorrelationFloor) - mean_correlation_);
  weight_ = weight_ == 0.0F ? kFirstCorrelationGain : std::max(kLeastCorrelationGain, weight_ - kCorrelationGainStep);
  const bool regular = math::abs(interval - last_interval_) < kRegularIntervalShare * interval;
  regularity_ += kRegularityGain * ((regular ? 1.0F : kLeastRegularity) - regularity_);
  last_interval_ = interval;

  const float margin = std::min(correlation + kSinglePulseRelief, mean_correlation_) -
                       (kTrustedCorrelation - kRegularRhythmRelief * regularity_);
  return std::clamp(kTrusted + kQualityPerCorrelation * margin, 0.0F, 1.0F);
}

}  // namespace wbs::ppg
