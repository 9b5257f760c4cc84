#include "wbs/hrv/band_powers.hpp"

#include <array>

#include "wbs/dsp/lanes.hpp"

namespace wbs::hrv {
namespace {

constexpr float kStepSeconds = 0.5F;
constexpr float kSegmentSeconds = 120.0F;
constexpr std::int32_t kHopPoints = 60;

// Bin k is k / 120 Hz.
constexpr std::size_t kFirstLowBin = 5;
constexpr std::size_t kFirstHighBin = 18;
constexpr std::size_t kEndBin = 48;
constexpr float kLeastCoverage = 0.8F;  // the share of a segment that intervals must cover

// Of straight lines between samples, at a frequency in cycles per sample.
float interpolation_power_gain(float cycles) {
  return math::square(math::square(math::sin_turns(0.5F * cycles) / (math::kPi * cycles)));
}

}  // namespace

void BandPowers::add(float time, float interval) {
  if (last_interval_ == 0.0F) last_interval_ = interval;
  add_points(time, interval, interval);
}

void BandPowers::add_points(float time, float value, float covered_seconds) {
  const float slope = time > last_time_ ? (value - last_interval_) / (time - last_time_) : 0.0F;
  while (kStepSeconds * static_cast<float>(points_) <= time) {
    const float earlier = time - kStepSeconds * static_cast<float>(points_++);
    values_.push(value - slope * earlier);
    covered_.push(earlier < covered_seconds);
    if (values_.full() && points_ % kHopPoints == 0) measure_segment();
  }
  last_time_ = time;
  last_interval_ = value;
}

void BandPowers::measure_segment() {
  constexpr auto kCount = static_cast<float>(kPoints);
  if (dsp::lane_sum(kPoints, [this](std::size_t i) { return covered_[i] ? 1.0F : 0.0F; }) < kLeastCoverage * kCount)
    return;

  const auto from_middle = [](std::size_t i) { return static_cast<float>(i) - 0.5F * (kCount - 1.0F); };
  const float mean = dsp::lane_sum(kPoints, [this](std::size_t i) { return values_[i]; }) / kCount;
  const float trend = dsp::lane_sum(kPoints, [&](std::size_t i) { return (values_[i] - mean) * from_middle(i); }) /
                      (kCount * (kCount * kCount - 1.0F) / 12.0F);

  // Goertzel's recurrence, for all bins side by side.
  std::array<float, kEndBin> twice_cosine;
  std::array<float, kEndBin> latest{};
  std::array<float, kEndBin> before{};
  for (std::size_t bin = 0; bin < kEndBin; ++bin)
    twice_cosine[bin] = 2.0F * math::cos_turns(static_cast<float>(bin) / kCount);
  for (std::size_t i = 0; i < kPoints; ++i) {
    const float hann = 0.5F - 0.5F * math::cos_turns(static_cast<float>(i) / kCount);
    const float value = hann * (values_[i] - mean - trend * from_middle(i));
    for (std::size_t bin = 0; bin < kEndBin; ++bin) {
      const float next = value + twice_cosine[bin] * latest[bin] - before[bin];
      before[bin] = latest[bin];
      latest[bin] = next;
    }
  }

  float low = 0.0F;
  float high = 0.0F;
  for (std::size_t bin = kFirstLowBin; bin < kEndBin; ++bin) {
    const float cycles_per_beat = static_cast<float>(bin) / kSegmentSeconds * mean;
    if (cycles_per_beat > 0.5F) break;  // only mirror images lie above half the heart rate
    const float power =
        math::square(latest[bin]) + math::square(before[bin]) - twice_cosine[bin] * latest[bin] * before[bin];
    (bin < kFirstHighBin ? low : high) += power / interpolation_power_gain(cycles_per_beat);
  }
  // Both sides of the spectrum, over the Hann window's mean square of 3/8.
  constexpr float kScale = 2.0F / (0.375F * kCount * kCount);
  low_.add(kScale * low);
  high_.add(kScale * high);
}

}  // namespace wbs::hrv
