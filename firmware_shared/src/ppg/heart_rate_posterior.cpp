#include "wbs/ppg/heart_rate_posterior.hpp"

#include <algorithm>
#include <iterator>

#include "heart_rate_weights.hpp"
#include "wbs/dsp/lanes.hpp"

// The fitted weights depend on every constant here, and on the order of the features and cues.
namespace wbs::ppg::heart_rate {
namespace {

constexpr std::size_t kScoreInputs = std::size(weights::kInput) / std::size(weights::kBias);
constexpr std::size_t kDriftReach = std::size(weights::kDrift) / 2;
constexpr float kFeatureCenter = 0.4F;
constexpr float kJumpChance = 1e-8F;            // to any one rate; it lets a lost track be found again
constexpr float kLowestLogLikelihood = -40.0F;  // far below the chance of a jump, and clear of denormals
constexpr std::size_t kLobe = 4;                // half the width of a steady tone's peak, in bins

constexpr std::size_t kFlankBins = 3;  // where the spectrum beside a rate is read
constexpr std::size_t kHarmonics = 3;
constexpr float kBinScale = 128.0F;  // this and the next bring a rate to about 0 to 1 for a network
constexpr float kBpmScale = 240.0F;

// Cues to the quality.
constexpr float kMassReachBins = 3.0F;       // the posterior within this of the estimate counts toward its mass
constexpr float kAllMotionResidual = 0.02F;  // a residual share at which the cue "all motion" is a half
constexpr float kCueGain = 0.25F;            // per window

float at(const SpectralFeatures::Full& spectrum, std::size_t bin) {
  return bin < spectrum.size() ? spectrum[bin] : 0.0F;
}

// One hidden layer of rectified units. `input` has a row of Hidden weights for each input.
template <std::size_t Inputs, std::size_t Hidden>
float network(const std::array<float, Inputs>& x, const float (&input)[Inputs * Hidden], const float (&bias)[Hidden],
              const float (&output)[Hidden]) {
  std::array<float, Hidden> hidden;
  std::copy(bias, bias + Hidden, hidden.begin());
  // Four inputs a pass over the units, which is the loop that compilers vectorize well.
  static_assert(Inputs % 4 == 0);
  for (std::size_t i = 0; i < Inputs; i += 4) {
    const float* row = &input[i * Hidden];
    for (std::size_t unit = 0; unit < Hidden; ++unit) {
      hidden[unit] += (x[i] * row[unit] + x[i + 1] * row[Hidden + unit]) +
                      (x[i + 2] * row[2 * Hidden + unit] + x[i + 3] * row[3 * Hidden + unit]);
    }
  }
  for (float& value : hidden) value = value > 0.0F ? value : 0.0F;
  return dsp::dot(hidden.data(), output, Hidden);
}

// The log likelihood of one rate, less a constant. The same network serves every rate.
float score(const SpectralFeatures& f, std::size_t bin) {
  std::array<float, kScoreInputs> inputs{f.whitened[bin], f.short_term[bin], f.late[bin], f.smoothed[bin]};
  std::size_t filled = 4;
  const auto append = [&](std::initializer_list<float> values) {
    for (const float value : values) inputs[filled++] = value;
  };
  for (const SpectralFeatures::Full* spectrum : {&f.raw, &f.clean, &f.motion}) {
    const SpectralFeatures::Full& s = *spectrum;
    append({s[bin], at(s, 2 * bin), 0.5F * (s[bin / 2] + s[(bin + 1) / 2]),
            0.5F * (s[bin - kFlankBins] + s[bin + kFlankBins])});
  }
  append({at(f.clean, 3 * bin), f.clean[3 * bin / 2], f.clean[(bin + 1) / 3]});
  append({static_cast<float>(bin) / kBinScale, f.intensity, f.mean_intensity, f.residual, f.flatness});
  for (float& feature : inputs) feature -= kFeatureCenter;
  return network(inputs, weights::kInput, weights::kBias, weights::kOutput);
}

// As an index with a fraction. Each rate's chance is spread evenly over its bin.
float median_position(const PerRate& posterior) {
  float below = 0.0F;
  std::size_t rate = 0;
  for (; rate + 1 < kRates && below + posterior[rate] < 0.5F; ++rate) below += posterior[rate];
  return static_cast<float>(rate) - 0.5F + (0.5F - below) / posterior[rate];
}

// value(bin), interpolated at a position between rates.
template <class Value>
float between(float position, const Value& value) {
  const float inside = std::clamp(position, 0.0F, static_cast<float>(kRates - 1));
  const auto lower = static_cast<std::size_t>(math::floor_to_int(inside));
  const float part = inside - static_cast<float>(lower);
  return (1.0F - part) * value(kFirstBin + lower) + part * value(kFirstBin + lower + 1);
}

// The share of the cleaned power that lies in the first kHarmonics harmonics of the rate at `position`.
float harmonic_share(const SpectralFeatures::Full& clean, float position) {
  const float harmonics = between(position, [&clean](std::size_t bin) {
    float power = 0.0F;
    for (std::size_t center = bin; center <= kHarmonics * bin; center += bin) {
      for (std::size_t k = center - kLobe; k <= center + kLobe; ++k) power += math::square(at(clean, k));
    }
    return power;
  });
  const float* band = &clean[kFirstBin - kLobe];
  const float total = dsp::dot(band, band, clean.size() - (kFirstBin - kLobe));
  return total > 0.0F ? harmonics / total : 0.0F;
}

float bpm_at(float position) { return (static_cast<float>(kFirstBin) + position) * kBinBpm; }

}  // namespace

Estimate ForwardFilter::update(const SpectralFeatures& features) {
  PerRate likelihood;
  for (std::size_t rate = 0; rate < kRates; ++rate) likelihood[rate] = score(features, kFirstBin + rate);
  const float best = *std::max_element(likelihood.begin(), likelihood.end());
  for (float& value : likelihood) value = math::exp(std::max(value - best, kLowestLogLikelihood));

  const float expected = dsp::dot(posterior_.data(), likelihood.data(), kRates);
  for (std::size_t rate = 0; rate < kRates; ++rate) posterior_[rate] *= likelihood[rate] / expected;
  const float position = median_position(posterior_);
  const float support = math::sqrt(expected / dsp::sum(likelihood.data(), kRates));
  return {bpm_at(position), quality(features, position, support)};
}

// The posterior alone can be sure of a track through noise, so the power at the rate and how well the past foretold
// this window (`support`) count too, now and over the last few windows.
float ForwardFilter::quality(const SpectralFeatures& features, float position, float support) {
  const float mass = dsp::lane_sum(kRates, [&](std::size_t rate) {
    return posterior_[rate] * std::clamp(kMassReachBins - math::abs(static_cast<float>(rate) - position), 0.0F, 1.0F);
  });
  const float motion = between(position, [&features](std::size_t bin) { return features.motion[bin]; });
  const float all_motion = kAllMotionResidual / (features.residual + kAllMotionResidual);
  // The recent mean of the constant tells how much history there is.
  const Cues now{mass, harmonic_share(features.clean, position), support, motion, all_motion, 1.0F};
  for (std::size_t i = 0; i < now.size(); ++i) smooth(recent_cues_[i], now[i], kCueGain);
  const std::array<float, 4> context{features.intensity, features.flatness, bpm_at(position) / kBpmScale,
                                     features.intensity * motion};
  std::array<float, 2 * now.size() + context.size()> cues{};
  float* next = std::copy(now.begin(), now.end(), cues.data());
  next = std::copy(recent_cues_.begin(), recent_cues_.end(), next);
  std::copy(context.begin(), context.end(), next);
  const float log_odds = network(cues, weights::kTrustInput, weights::kTrustBias, weights::kTrustOutput);
  return 1.0F / (1.0F + math::exp(-log_odds));
}

void ForwardFilter::predict() {
  std::array<float, kRates + 2 * kDriftReach> spread{};
  for (std::size_t move = 0; move <= 2 * kDriftReach; ++move) {
    for (std::size_t rate = 0; rate < kRates; ++rate) spread[rate + move] += weights::kDrift[move] * posterior_[rate];
  }
  for (std::size_t rate = 0; rate < kRates; ++rate) posterior_[rate] = spread[rate + kDriftReach] + kJumpChance;
  const float total = dsp::sum(posterior_.data(), kRates);
  for (float& chance : posterior_) chance /= total;
}

}  // namespace wbs::ppg::heart_rate
