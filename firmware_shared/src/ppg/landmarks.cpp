#include "wbs/ppg/landmarks.hpp"

#include <algorithm>

namespace wbs::ppg {
namespace {

constexpr float kLatestPeakSeconds = 0.35F;      // after the upstroke
constexpr float kLatestShoulderSeconds = 0.55F;  // for a wave that is still rising then
constexpr float kShoulderSlopeShare = 0.2F;      // of the upstroke's slope
constexpr float kLeastDriftShare = 0.5F;         // likewise: a steeper baseline is taken out
constexpr float kRippleSeconds = 0.01F;          // at the upstroke's slope, which is about a tenth of the pulse

// The waveform around an upstroke, pointing up. The baseline is taken out only where it would hide peak or trough,
// because its estimate is rough and would move them.
class DetrendedPulse {
 public:
  DetrendedPulse(const PulseSegment& wave, float sign, const Upstroke& upstroke)
      : wave_(wave),
        sign_(sign),
        drift_(math::abs(upstroke.trend) > kLeastDriftShare * upstroke.strength ? upstroke.trend : 0.0F) {}

  float operator[](std::int32_t k) const { return sign_ * wave_[k] - drift_ * static_cast<float>(k); }
  [[nodiscard]] float at(float k) const { return sign_ * wave_.at(k) - drift_ * k; }
  [[nodiscard]] float slope_after(std::int32_t k) const { return (*this)[k + 1] - (*this)[k]; }
  [[nodiscard]] float drift() const { return drift_; }
  [[nodiscard]] std::int32_t reach(float seconds) const { return wave_.after(seconds); }

  // Walks forward to the top or back to the bottom, over any ripple smaller than `tolerance`.
  [[nodiscard]] std::int32_t extreme(std::int32_t direction, std::int32_t steps, float tolerance) const {
    const auto toward = static_cast<float>(direction);
    std::int32_t best = 0;
    float best_value = toward * (*this)[0];
    for (std::int32_t step = 1; step <= steps; ++step) {
      const float value = toward * (*this)[direction * step];
      if (value < best_value - tolerance) break;
      best = value > best_value ? direction * step : best;
      best_value = std::max(best_value, value);
    }
    return best;
  }

 private:
  const PulseSegment& wave_;
  float sign_;
  float drift_;
};

std::optional<float> find_shoulder(const DetrendedPulse& pulse, std::int32_t reach, float level_slope) {
  for (std::int32_t k = 1; k < reach; ++k) {
    const float before = pulse.slope_after(k - 1);
    const float after = pulse.slope_after(k);
    if (before > level_slope && after <= level_slope) {
      return static_cast<float>(k) - 0.5F + (before - level_slope) / (before - after);
    }
  }
  return std::nullopt;
}

std::optional<float> find_peak(const DetrendedPulse& pulse, const Upstroke& upstroke, float tolerance) {
  const std::int32_t reach = pulse.reach(kLatestPeakSeconds);
  const std::int32_t top = pulse.extreme(1, reach, tolerance);
  if (top == 0) return std::nullopt;
  if (top == reach) {
    // A slow heart's wave, rounded by a wrist band's own filter, may still be steep here.
    const float level_slope = upstroke.trend - pulse.drift() + kShoulderSlopeShare * upstroke.strength;
    return find_shoulder(pulse, pulse.reach(kLatestShoulderSeconds), level_slope);
  }

  const std::int32_t longest_clip = pulse.reach(PulseSegment::kSecondsAfter);
  std::int32_t end = top;
  while (end < longest_clip && pulse[end + 1] == pulse[top]) ++end;
  if (end == longest_clip) return std::nullopt;
  if (end > top) return 0.5F * static_cast<float>(top + end);
  return static_cast<float>(top) + math::vertex_offset(pulse[top - 1], pulse[top], pulse[top + 1]);
}

// The upstroke was found with a wide difference, which resists noise; the tangent needs the narrowest one.
float find_foot(const DetrendedPulse& pulse, std::int32_t trough, float peak) {
  std::int32_t steepest = trough;
  float middle = pulse.slope_after(trough);
  for (std::int32_t k = trough + 1; static_cast<float>(k) < peak; ++k) {
    const float slope = pulse.slope_after(k);
    steepest = slope > middle ? k : steepest;
    middle = std::max(middle, slope);
  }
  const float before = pulse.slope_after(steepest - 1);
  const float after = pulse.slope_after(steepest + 1);
  const float shift = math::vertex_offset(before, middle, after);
  const float slope = std::max(middle, middle + 0.25F * (after - before) * shift);
  const float touch = static_cast<float>(steepest) + 0.5F + shift;
  const float foot = touch - (pulse.at(touch) - pulse[trough]) / slope;
  return std::min(std::max(static_cast<float>(trough), foot), peak);
}

}  // namespace

std::optional<Landmarks> find_landmarks(const PulseSegment& wave, float sign, const Upstroke& upstroke) {
  const DetrendedPulse pulse(wave, sign, upstroke);
  const float tolerance = kRippleSeconds * wave.rate_hz() * upstroke.strength;
  const std::optional<float> peak = find_peak(pulse, upstroke, tolerance);
  if (!peak) return std::nullopt;
  const std::int32_t trough = pulse.extreme(-1, wave.before(), tolerance);
  const float amplitude = pulse.at(*peak) - pulse[trough];
  if (!(amplitude > 0.0F)) return std::nullopt;
  return Landmarks{find_foot(pulse, trough, *peak), *peak, amplitude};
}

}  // namespace wbs::ppg
