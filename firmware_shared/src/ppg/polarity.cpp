#include "wbs/ppg/polarity.hpp"

#include <algorithm>

namespace wbs::ppg {
namespace {

// From -1.25 (down) to 1.1 (up); 0 for a flat block.
float block_vote(const Waveform& waveform, std::int64_t from, std::int64_t to) {
  float lowest = waveform[to];
  float highest = lowest;
  for (std::int64_t index = from; index < to; ++index) {
    lowest = std::min(lowest, waveform[index]);
    highest = std::max(highest, waveform[index]);
  }
  const float swing = highest - lowest;
  if (!(swing > 1e-30F)) return 0.0F;

  const auto count = static_cast<float>(static_cast<std::int32_t>(to - from));
  const float mean = (waveform[to] - waveform[from]) / count;
  const float scale = 1.0F / swing;  // keeps the cubes in range in any unit
  float before = waveform[from];
  float travel = 0.0F;
  float squares = 0.0F;
  float cubes = 0.0F;
  for (std::int64_t index = from; index < to; ++index) {
    const float after = waveform[index + 1];
    const float slope = (after - before - mean) * scale;
    before = after;
    travel += math::abs(slope);
    squares += slope * slope;
    cubes += slope * slope * slope;
  }
  const float skewness = squares > 1e-12F ? cubes / squares * math::sqrt(count / squares) : 0.0F;
  const bool raw_light = lowest > 10.0F * swing;
  // From about 160 a minute, the fall is as steep as the rise or steeper, and skewness says little.
  const float cycles_a_second = 0.5F * travel * waveform.rate_hz() / count;
  const float weight = std::clamp((2.75F - cycles_a_second) / 0.75F, 0.2F, 1.0F);
  return weight * std::clamp(skewness, -1.0F, 1.0F) + (raw_light ? -0.25F : 0.1F);
}

}  // namespace

void PolarityFinder::configure(Polarity polarity) {
  *this = {};
  automatic_ = polarity == Polarity::kAuto;
  sign_ = polarity == Polarity::kDown ? -1.0F : 1.0F;
}

void PolarityFinder::vote(const Waveform& waveform, std::int64_t from, std::int64_t to) {
  const bool settled = credit_ >= kCreditToSettle;
  if (!automatic_) return;
  const float ballot = block_vote(waveform, from, to);
  if (ballot == 0.0F) return;
  float margin = settled ? 0.3F : 0.1F;
  if (learning()) {
    evidence_ += (ballot - evidence_) / static_cast<float>(++votes_);
    margin = 0.0F;
  } else {
    evidence_ += (settled ? 0.1F : 0.4F) * (ballot - evidence_);
  }
  if (evidence_ * sign_ < -margin) {
    sign_ = -sign_;
    credit_ = 0;
  }
}

void PolarityFinder::note_pulse(bool trusted) {
  credit_ = std::clamp<std::int32_t>(credit_ + (trusted ? 1 : -1), 0, 4 * kCreditToSettle);
}

}  // namespace wbs::ppg
