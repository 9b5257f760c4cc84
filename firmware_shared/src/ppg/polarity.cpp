#include "wbs/ppg/polarity.hpp"

#include <algorithm>

namespace wbs::ppg {
namespace {

// From -1.2 (down) to 1.1 (up); 0 for a flat block.
float block_vote(const Waveform& waveform, std::int64_t from) {
  const std::int64_t to = waveform.last();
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
  float squares = 0.0F;
  float cubes = 0.0F;
  for (std::int64_t index = from; index < to; ++index) {
    const float slope = (waveform[index + 1] - waveform[index] - mean) * scale;
    squares += slope * slope;
    cubes += slope * slope * slope;
  }
  const float skewness = squares > 1e-12F ? cubes / squares * math::sqrt(count / squares) : 0.0F;
  const bool raw_light = waveform.offset() + lowest > 10.0F * swing;
  return std::clamp(skewness, -1.0F, 1.0F) + (raw_light ? -0.2F : 0.1F);
}

}  // namespace

void PolarityFinder::configure(Polarity polarity) {
  *this = {};
  automatic_ = polarity == Polarity::kAuto;
  sign_ = polarity == Polarity::kDown ? -1.0F : 1.0F;
}

void PolarityFinder::vote(const Waveform& waveform, std::int64_t from) {
  const bool settled = trusted_pulses_ == kPulsesToSettle;
  if (!automatic_ || (settled && !last_trusted_)) return;
  const float ballot = block_vote(waveform, from);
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
    trusted_pulses_ = 0;
  }
}

void PolarityFinder::note_pulse(bool trusted) {
  last_trusted_ = trusted;
  if (trusted && trusted_pulses_ < kPulsesToSettle) ++trusted_pulses_;
}

}  // namespace wbs::ppg
