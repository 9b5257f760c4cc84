#include "wbs/ppg/breath_spectrum.hpp"

#include <algorithm>

#include "wbs/dsp/generated/common.hpp"
#include "wbs/dsp/lanes.hpp"
#include "wbs/dsp/statistics.hpp"

namespace wbs::ppg {
namespace {

constexpr std::size_t kSlowestBreathBin = 4;
constexpr std::size_t kBinAboveSlowWaves = 9;
constexpr float kAnsweredAgreement = 0.27F;
constexpr float kSecondLookAgreement = 0.4F;
constexpr float kSlowAgreement = 0.7F;
constexpr float kSlowestTrusted = 7.0F;  // a minute
constexpr float kTrustedAgreement = 0.35F;
constexpr float kBreathDoubtful = 0.4F;  // quality

constexpr std::size_t kLeastKnownQuarters = 3;  // of the window
constexpr float kHarmonicTolerancePerMin = 1.0F;
constexpr float kLeastFundamentalShare = 0.5F;  // of a peak's power, at half its rate, makes it a harmonic
constexpr std::size_t kPeakHalfWidthBins = 2;   // about 2 a minute
constexpr float kStepClipRatio = 3.0F;          // times the mean absolute step
constexpr float kNegligibleBreath = 1e-30F;     // keeps a divisor above zero
constexpr float kMayerWavePerMin = 6.0F;        // the slow wave of blood pressure

float breath_quality(float agreement) { return std::min(kTrusted * agreement / kTrustedAgreement, 1.0F); }

}  // namespace

void BreathSpectrum::configure(float points_hz) {
  fft_.configure();
  for (std::size_t i = 0; i < taper_.size(); ++i) {
    taper_[i] = math::sin_turns(0.5F * (static_cast<float>(i) + 0.5F) / static_cast<float>(kBreathWindow));
  }
  bin_per_min_ = 60.0F * points_hz / static_cast<float>(kSize);
}

BreathSpectrum::Peak BreathSpectrum::find_peak(const BreathHistory& history) {
  float intervals = 0.0F;
  std::size_t known = 0;
  for (std::size_t i = 0; i < kBreathWindow; ++i) {
    if (!math::is_finite(history[i][kIntervalTrace])) continue;
    intervals += history[i][kIntervalTrace];
    ++known;
  }
  if (4 * known < kLeastKnownQuarters * kBreathWindow) return {};

  // The pulses sample the breathing, so above half their rate lie only mirror images.
  const float half_pulse_rate = 30.0F * static_cast<float>(known) / intervals;
  const auto highest = static_cast<std::size_t>(std::min(half_pulse_rate / bin_per_min_, float{kBins - 2}));
  for (std::size_t trace = 0; trace < kBreathTraces; ++trace) take_spectrum(history, trace, highest);

  const Rhythm first = strongest(kSlowestBreathBin, highest);
  const bool clear = first.agreement >= kAnsweredAgreement;
  if (clear && first.per_min >= kSlowestTrusted) return {first.per_min, breath_quality(first.agreement)};

  // What a slow wave hides is only a guess, since without any breathing some peak is left over too.
  const Rhythm second = strongest(kBinAboveSlowWaves, highest);
  const auto is_harmonic = [&](float order) {
    return clear && math::abs(second.per_min - order * first.per_min) < kHarmonicTolerancePerMin;
  };
  if (second.agreement >= kSecondLookAgreement && !is_harmonic(2.0F) && !is_harmonic(3.0F)) {
    return {second.per_min, kBreathDoubtful};
  }
  return {first.agreement >= kSlowAgreement ? first.per_min : math::kNan,
          std::min(breath_quality(first.agreement), kBreathDoubtful)};
}

BreathSpectrum::Rhythm BreathSpectrum::strongest(std::size_t lowest, std::size_t highest) {
  for (auto& shares : shares_) {
    std::fill_n(shares.begin(), lowest, 0.0F);
    const float total = dsp::sum(shares.data(), kBins) + kNegligibleBreath;
    for (float& share : shares) share /= total;
  }
  std::size_t best = lowest;
  float top = 0.0F;
  for (std::size_t bin = lowest; bin <= highest; ++bin) {
    const float value = product(bin);
    if (value <= top) continue;
    top = value;
    best = bin;
  }
  // A peak at the lowest bin is the flank of something slower.
  if (best == lowest) return {};

  float share = agreement(best);
  const std::size_t half = best / 2 + (product((best + 1) / 2) > product(best / 2) ? 1 : 0);
  if (half >= kBinAboveSlowWaves && product(half) > std::max(product(half - 1), product(half + 1)) &&
      agreement(half) > kLeastFundamentalShare * share) {
    share += agreement(half);
    best = half;
  }
  const float offset =
      math::vertex_offset(math::log(product(best - 1)), math::log(product(best)), math::log(product(best + 1)));
  return {(static_cast<float>(best) + offset) * bin_per_min_, share};
}

void BreathSpectrum::take_spectrum(const BreathHistory& history, std::size_t trace, std::size_t highest) {
  constexpr auto kCount = static_cast<float>(kBreathWindow);
  std::array<float, kBins>& shares = shares_[trace];
  shares.fill(0.0F);

  // Steps, unlike levels, have no drift, and a missing one can be taken as zero.
  std::array<float, kBreathWindow> steps{};
  for (std::size_t i = 1; i < kBreathWindow; ++i) {
    const float step = history[i][trace] - history[i - 1][trace];
    steps[i] = math::is_finite(step) ? step : 0.0F;
  }
  // They are limited, so that one early beat or a change of gain does not fill the spectrum.
  const float limit =
      kStepClipRatio / kCount * dsp::lane_sum(kBreathWindow, [&](std::size_t i) { return math::abs(steps[i]); });
  if (!(limit > kNegligibleBreath)) return;
  for (float& step : steps) step = std::min(std::max(step / limit, -1.0F), 1.0F);
  const float mean = dsp::sum(steps.data(), kBreathWindow) / kCount;
  const auto tapered = [&](std::size_t i) { return (steps[i] - mean) * taper_[std::min(i, kBreathWindow - 1 - i)]; };
  fft_.add_power(kBreathWindow, tapered, shares.data(), highest + 1);

  // Back from steps to levels, except below 6 a minute, where the vessels' own slow waves are strong.
  for (std::size_t bin = 0; bin <= highest; ++bin) {
    shares[bin] /= math::square(static_cast<float>(bin) * bin_per_min_) + math::square(kMayerWavePerMin);
  }
}

float BreathSpectrum::product(std::size_t bin) const {
  constexpr float kFloor = 0.5F / kBins;  // so that one trace without breathing has no veto
  float result = 1.0F;
  for (const auto& shares : shares_) result *= shares[bin] + kFloor;
  return result;
}

float BreathSpectrum::agreement(std::size_t bin) const {
  std::array<float, kBreathTraces> near{};
  for (std::size_t trace = 0; trace < kBreathTraces; ++trace) {
    for (std::size_t k = bin - kPeakHalfWidthBins; k <= bin + kPeakHalfWidthBins && k < kBins; ++k)
      near[trace] += shares_[trace][k];
  }
  return dsp::median(near.data(), near.size());
}

}  // namespace wbs::ppg
