#include "wbs/ppg/motion_canceler.hpp"

#include <algorithm>

namespace wbs::ppg {
namespace {

constexpr float kQuarterTurnHz = 2.5F;  // where each all-pass filter shifts by 90 degrees

// Per second.
constexpr float kAdaptation = 2.0F;
constexpr float kBaselineTracking = 2.0F;
constexpr float kPowerTracking = 2.0F;

constexpr float kJumpInSwings = 8.0F;
constexpr float kFlatSeconds = 0.25F;

// Running means are kept above this, so that they never decay into denormals.
constexpr float kTiny = 1e-30F;

}  // namespace

Status MotionCanceler::configure(const MotionConfig& config) {
  *this = {};
  const Status status = reference_.configure(config);
  if (status != Status::kOk) return status;
  period_ = 1.0F / config.rate_hz;
  // (1 - s) / (1 + s), written over (1 + s)^2.
  for (auto& chain : chains_) chain.fill(dsp::Section(kQuarterTurnHz * period_, 2.0F, -1.0F, 0.0F, 1.0F));
  dsp::NlmsConfig weights;
  weights.references = kTaps * config.channels;
  weights.taps = 1;
  return nlms_.configure(weights);
}

void MotionCanceler::push(const float* ppg, const float* reference, std::size_t count, Sink<Block> sink) {
  send_blocks(count, sink, [&](std::size_t first, std::size_t taken, float* out) {
    for (std::size_t i = first; i < first + taken; ++i) *out++ = step(ppg[i], reference + i * reference_.channels());
  });
}

float MotionCanceler::follow(const float* reference) {
  const float squares = reference_.step(reference);
  const bool present = math::is_finite(squares);
  for (std::size_t channel = 0; channel < reference_.channels(); ++channel) {
    float* tap = &taps_[channel * kTaps];
    tap[0] = present ? reference_.band(channel) : 0.0F;
    for (std::size_t i = 1; i < kTaps; ++i) tap[i] = chains_[channel][i - 1].step(tap[i - 1]);
  }
  if (!present) return 0.0F;
  power_ = std::max(kTiny, power_ + kPowerTracking * period_ * (squares - power_));
  return std::clamp(reference_.level(power_) / reference_.threshold() - 1.0F, 0.0F, 1.0F);
}

float MotionCanceler::step(float ppg, const float* reference) {
  const float share = follow(reference);
  flat_seconds_ = ppg == last_ppg_ ? std::min(flat_seconds_ + period_, kFlatSeconds) : 0.0F;
  last_ppg_ = ppg;
  if (!math::is_sample(ppg)) return math::kNan;
  if (flat_seconds_ == kFlatSeconds) return ppg;

  float centered = (ppg - anchor_) - baseline_;
  const float limit = kJumpInSwings * swing_;
  if (!(math::abs(centered) <= limit)) {
    // A spike or a step in the level would throw the weights off for a long time, so the level follows it at once.
    if (swing_ > 0.0F) {
      swing_ += period_ * limit;
    } else if (math::is_finite(centered)) {
      swing_ = math::abs(centered);
    }
    anchor_ = ppg;
    baseline_ = centered = 0.0F;
  }
  if (swing_ > 0.0F) swing_ = std::max(kTiny, swing_ + period_ * (math::abs(centered) - swing_));

  const float regularization = static_cast<float>(kTaps) * power_ + kTiny;
  const float residue = nlms_.step(centered, taps_.data(), share * kAdaptation * period_, regularization);
  if (!math::is_finite(residue)) return ppg;
  const float artifact = share * std::clamp(centered - residue, -limit, limit);
  // Tracking the cleaned signal, as Widrow's bias weight does, keeps the artifact's phase intact.
  baseline_ += kBaselineTracking * period_ * (centered - artifact);
  return ppg - artifact;
}

}  // namespace wbs::ppg
