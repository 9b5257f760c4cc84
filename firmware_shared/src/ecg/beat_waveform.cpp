#include "wbs/ecg/beat_waveform.hpp"

#include <algorithm>

#include "../dsp/unrolled.hpp"
#include "qrs_math.hpp"

namespace wbs::ecg {
namespace {

// Lengths are steps of the grid, 8 ms each.
constexpr std::size_t kCentroidPoints = 32;  // around the detector's time
constexpr std::size_t kPFirst = 35;          // before the centroid
constexpr std::size_t kTFirst = 16;          // after it
constexpr std::ptrdiff_t kCoreReach = 8;     // no sample may be missing this near
constexpr std::size_t kOnsetFirst = 18;      // before the centroid, where a blurred spike is sought
constexpr std::size_t kOnsetPoints = 22;
constexpr std::size_t kSpikeReach = 3;
constexpr std::size_t kSequelPoints = 16;
constexpr float kFaintest = 1e-18F;  // squares of less would be denormal
// What a narrow complex gives, so that the features lie around 0.
constexpr float kUsualWidth = 0.7F;
constexpr float kUsualSpread = 2.4F;

float ramp_of(std::size_t i, std::size_t count) {
  return static_cast<float>(static_cast<std::int32_t>(i)) - 0.5F * static_cast<float>(count - 1);
}

template <std::size_t kCount>
void remove_mean(std::array<float, kCount>& values) {
  const float mean = dsp::unrolled::sum(values.data(), kCount) * (1.0F / kCount);
  for (float& value : values) value -= mean;
}

// In steps after the detector's time. Slopes far from that count less, since they may be a P or T wave's.
float slope_centroid(const EcgHistory& history, Instant time) {
  std::array<float, kCentroidPoints + 2> x;
  history.read(time, ramp_of(0, x.size()), x.size(), x.data());
  std::array<float, kCentroidPoints> weights;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const float slope = x[i + 2] - x[i];
    const float taper = 1.0F - math::square(ramp_of(i, weights.size()) * (2.0F / kCentroidPoints));
    weights[i] = math::is_sample(slope) ? slope * slope * taper : 0.0F;
  }
  const float total = dsp::unrolled::sum(weights.data(), weights.size());
  return total > 0.0F
             ? dsp::lane_sum(weights.size(), [&](std::size_t i) { return weights[i] * ramp_of(i, kCentroidPoints); }) /
                   total
             : 0.0F;
}

}  // namespace

bool BeatWaveform::read(const EcgHistory& history, Instant time) {
  offset_ = slope_centroid(history, time);
  std::array<float, kPoints + 2> raw;
  history.read(time, offset_ - static_cast<float>(kCenter + 1), raw.size(), raw.data());
  float* center = raw.data() + kCenter + 1;
  if (!math::is_sample(dsp::unrolled::sum(raw.data(), kPoints) + raw[kPoints] + raw[kPoints + 1])) {
    if (!std::all_of(center - kCoreReach, center + kCoreReach, math::is_sample)) return false;
    for (float* x = center; x < raw.data() + raw.size(); ++x) *x = math::is_sample(*x) ? *x : x[-1];
    for (float* x = center; x-- > raw.data();) *x = math::is_sample(*x) ? *x : x[1];
  }
  // This smoother is blind at 62.5 Hz, which keeps most mains hum out. Raw counts lose their offset first.
  const float level = *center;
  for (std::size_t i = 0; i < kPoints; ++i) {
    const float bend = (raw[i] - raw[i + 1]) + (raw[i + 2] - raw[i + 1]);
    smooth_[i] = (raw[i + 1] - level) + 0.25F * bend;
    curvature_[i] = math::abs(bend);
  }
  const float mean = dsp::unrolled::sum(qrs_at(0), BeatSegments{}.qrs.size()) * (1.0F / BeatSegments{}.qrs.size());
  WBS_UNROLLED
  for (std::size_t i = 0; i < kPoints; ++i) smooth_[i] -= mean;
  return dsp::unrolled::dot(qrs_at(0), qrs_at(0), BeatSegments{}.qrs.size()) > kFaintest;
}

BeatSegments BeatWaveform::segments(std::ptrdiff_t shift) const {
  BeatSegments beat;
  constexpr std::size_t kQrs = beat.qrs.size();
  constexpr std::size_t kSlow = beat.p.size();
  const float* center = smooth_.data() + kCenter + shift;
  const float* x = qrs_at(shift);
  std::copy_n(x, kQrs, beat.qrs.data());
  remove_mean(beat.qrs);
  for (std::size_t i = 0; i < kSlow; ++i) {
    beat.p[i] = 0.5F * ((center - kPFirst)[2 * i] + (center - kPFirst - 1)[2 * i]);
    beat.t[i] = 0.5F * (center[kTFirst + 2 * i] + center[kTFirst + 2 * i + 1]);
  }
  // The last points may belong to a wide complex, which would outweigh any P wave.
  constexpr std::size_t kPPoints = 14;
  std::fill(beat.p.begin() + kPPoints, beat.p.end(), 0.0F);
  const float mean = dsp::unrolled::sum(beat.p.data(), kSlow) * (1.0F / kPPoints);
  const float trend = dsp::lane_sum(kSlow, [&](std::size_t i) { return beat.p[i] * ramp_of(i, kPPoints); }) *
                      (12.0F / (kPPoints * (kPPoints * kPPoints - 1)));
  for (std::size_t i = 0; i < kPPoints; ++i) beat.p[i] -= mean + trend * ramp_of(i, kPPoints);
  remove_mean(beat.t);

  std::array<float, kQrs> slopes;
  for (std::size_t i = 0; i < kQrs; ++i) slopes[i] = math::abs(x[i + 1] - x[i]);
  const float steepness = dsp::unrolled::dot(slopes.data(), slopes.data(), kQrs) + kFaintest;
  const float travel = dsp::unrolled::sum(slopes.data(), kQrs) + kFaintest;
  const float energy = dsp::unrolled::dot(beat.qrs.data(), beat.qrs.data(), kQrs) + kFaintest;
  beat.width = 0.5F * rough_log(energy / steepness) - kUsualWidth;
  beat.spread = rough_log(travel / steepness * travel + kFaintest) - kUsualSpread;
  beat.skew = dsp::lane_sum(kQrs, [&](std::size_t i) { return slopes[i] * ramp_of(i, kQrs); }) / travel * (8.0F / kQrs);
  return beat;
}

float BeatWaveform::noise() const {
  constexpr std::size_t kSide = 16;
  // The quieter side alone would miss a burst, so both count.
  const auto bends = [this](std::size_t first) {
    const float* x = smooth_.data() + first;
    std::array<float, kSide + 1> falls;
    for (std::size_t i = 0; i < falls.size(); ++i) falls[i] = x[i] - x[i + 1];
    return dsp::unrolled::lane_sum(falls.data(), falls.data() + 1, kSide,
                                   [](float a, float b) { return math::abs(a - b); });
  };
  return (bends(kCenter - kQrsBefore - kSide) + bends(kCenter + kTFirst + 2)) * (0.5F / kSide);
}

float BeatWaveform::discordance() const {
  constexpr std::size_t kWave = 16;
  const float* center = smooth_.data() + kCenter;
  const float baseline = 0.5F * (center[-kQrsBefore] + center[-kQrsBefore - 2]);
  const float complex = dsp::unrolled::sum(center - kWave / 2, kWave) - kWave * baseline;
  const float t_wave = dsp::unrolled::sum(center + kTFirst + 4, kWave) - kWave * baseline;
  const float size = dsp::unrolled::dot(qrs_at(0), qrs_at(0), 2 * kWave) * kWave;
  return -2.0F * complex * t_wave / (complex * complex + t_wave * t_wave + 0.25F * size);
}

BeatWaveform::Onset BeatWaveform::onset() const {
  const float* first = curvature_.data() + kCenter - kOnsetFirst;
  const auto spike = static_cast<std::size_t>(std::max_element(first, first + kOnsetPoints) - curvature_.data());
  const float bends =
      dsp::unrolled::sum(curvature_.data() + spike + kSpikeReach, kSequelPoints) * (1.0F / kSequelPoints);
  // How far the signal swings from 50 to 180 ms after it, where a narrow complex has only its ST segment.
  const float* late = smooth_.data() + spike + 2 * kSpikeReach + 1;
  const float swing =
      dsp::unrolled::lane_sum(late + 1, late, kSequelPoints, [](float a, float b) { return math::abs(a - b); });
  const float* whole = smooth_.data() + spike - 2 * kSpikeReach - 1;
  const float early =
      dsp::lane_sum(4 * kSpikeReach + 2, [whole](std::size_t i) { return math::abs(whole[i + 1] - whole[i]); });
  constexpr float kFloor = 0.02F;  // keeps the ratios within bounds
  return {rough_log(curvature_[spike] / (bends + kFloor * curvature_[spike] + kFaintest) + kFloor) - 2.0F,
          rough_log(swing / (early + kFloor * swing + kFaintest) + kFloor)};
}

}  // namespace wbs::ecg
