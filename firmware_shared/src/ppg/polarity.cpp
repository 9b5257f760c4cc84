#include "wbs/ppg/polarity.hpp"

#include <algorithm>
#include <array>

#include "wbs/dsp/lanes.hpp"

namespace wbs::ppg {
namespace {

constexpr float kFlatSwing = 1e-30F;
constexpr float kLeastSlopeSquares = 1e-12F;  // in swings squared; below it the block is a straight line

// The level's part in a vote.
constexpr float kRawLightSwings = 10.0F;  // a level this many swings above zero is raw light
constexpr float kRawLightVote = -0.25F;   // which points down
constexpr float kNoOffsetVote = 0.1F;

// The skewness's weight falls from 1, at 120 a minute, to its least.
constexpr float kSymmetricPulseHz = 2.75F;
constexpr float kSkewnessFadeHz = 0.75F;
constexpr float kLeastSkewnessWeight = 0.2F;

// The votes' running mean, and how far past zero it must go to turn the polarity.
constexpr float kSettledVoteGain = 0.1F;
constexpr float kUnsettledVoteGain = 0.4F;
constexpr float kSettledHysteresis = 0.3F;
constexpr float kUnsettledHysteresis = 0.1F;

// The lowest and the highest. Floats are ordered as these integers are, whose extremes a compiler may vectorize.
std::array<float, 2> range_of(const float* values, std::size_t count) {
  const auto ordered = [](std::uint32_t bits) { return bits ^ ((0U - (bits >> 31U)) >> 1U); };  // its own inverse
  std::int32_t lowest = INT32_MAX;
  std::int32_t highest = INT32_MIN;
  for (std::size_t i = 0; i < count; ++i) {
    const auto key = static_cast<std::int32_t>(ordered(math::bits_of(values[i])));
    lowest = std::min(lowest, key);
    highest = std::max(highest, key);
  }
  return {math::from_bits(ordered(static_cast<std::uint32_t>(lowest))),
          math::from_bits(ordered(static_cast<std::uint32_t>(highest)))};
}

// From -1.25 (down) to 1.1 (up); 0 for a flat block.
float block_vote(const Waveform& waveform, std::int64_t from, std::int64_t to) {
  constexpr auto kMostSteps = static_cast<std::size_t>(PolarityFinder::kBlockSeconds * 2.0F * kWorkingRateHz);
  const auto steps = static_cast<std::size_t>(to - from);
  std::array<float, kMostSteps + 1> spare;
  const float* values = waveform.stretch(from, steps + 1, spare.data());
  const auto [lowest, highest] = range_of(values, steps + 1);
  const float swing = highest - lowest;
  if (!(swing > kFlatSwing)) return 0.0F;

  const auto count = static_cast<float>(steps);
  const float mean = (values[steps] - values[0]) / count;
  const float scale = 1.0F / swing;  // keeps the cubes in range in any unit
  std::array<float, kMostSteps> slopes;
  std::array<float, kMostSteps> terms;
  for (std::size_t i = 0; i < steps; ++i) slopes[i] = (values[i + 1] - values[i] - mean) * scale;
  for (std::size_t i = 0; i < steps; ++i) terms[i] = math::abs(slopes[i]);
  const float travel = dsp::sum(terms.data(), steps);
  for (std::size_t i = 0; i < steps; ++i) terms[i] = math::square(slopes[i]);
  const float squares = dsp::sum(terms.data(), steps);
  const float cubes = dsp::dot(terms.data(), slopes.data(), steps);
  const float skewness = squares > kLeastSlopeSquares ? cubes / squares * math::sqrt(count / squares) : 0.0F;
  const bool raw_light = lowest > kRawLightSwings * swing;
  // From about 160 a minute, the fall is as steep as the rise or steeper, and skewness says little.
  const float cycles_a_second = 0.5F * travel * waveform.rate_hz() / count;
  const float weight = std::clamp((kSymmetricPulseHz - cycles_a_second) / kSkewnessFadeHz, kLeastSkewnessWeight, 1.0F);
  return weight * std::clamp(skewness, -1.0F, 1.0F) + (raw_light ? kRawLightVote : kNoOffsetVote);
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
  float margin = settled ? kSettledHysteresis : kUnsettledHysteresis;
  if (learning()) {
    mean_vote_ += (ballot - mean_vote_) / static_cast<float>(++votes_);
    margin = 0.0F;
  } else {
    mean_vote_ += (settled ? kSettledVoteGain : kUnsettledVoteGain) * (ballot - mean_vote_);
  }
  if (mean_vote_ * sign_ < -margin) {
    sign_ = -sign_;
    credit_ = 0;
  }
}

void PolarityFinder::note_pulse(bool trusted) {
  credit_ = std::clamp<std::int32_t>(credit_ + (trusted ? 1 : -1), 0, kMostCredit);
}

}  // namespace wbs::ppg
