#include "wbs/bp/aortic_opening.hpp"

#include <algorithm>

#include "zero_phase.hpp"

namespace wbs::bp {
namespace {

constexpr std::size_t kEarliest = 14;     // 0.028 s after R
constexpr std::size_t kLatest = 52;       // 0.18 s
constexpr std::size_t kTroughReach = 12;  // 0.048 s
constexpr std::size_t kWindowsBeforeJump = 2;
constexpr float kHalfGainHz = 55.0F;  // -3 dB near 50 Hz
constexpr float kTrustedPowerRatio = 4.0F;
constexpr float kUsualSeconds = 0.08F;
constexpr float kUsualSpread = 0.08F;        // this far from the usual time, a peak counts half
constexpr float kLargestMove = 0.016F;       // seconds between windows; under half the distance between peaks
constexpr float kSmallestShare = 0.1F;       // of the averaged beat's range
constexpr float kLeastRiseOverNoise = 0.6F;  // of that range, at a power ratio of 1
constexpr float kTrackedPeakWeight = 2.0F;   // a rival must be this much better than the peak being followed

// Takes out gravity and breathing.
void remove_line(AorticOpening::Wave& wave) {
  constexpr auto kCount = static_cast<float>(AorticOpening::kPoints);
  const auto centered = [](std::size_t i) { return static_cast<float>(i) - 0.5F * (kCount - 1.0F); };
  const float mean = dsp::sum(wave.data(), wave.size()) / kCount;
  const float moment = dsp::lane_sum(wave.size(), [&](std::size_t i) { return centered(i) * wave[i]; });
  const float slope = moment * 12.0F / (kCount * (kCount * kCount - 1.0F));
  for (std::size_t i = 0; i < wave.size(); ++i) wave[i] -= mean + slope * centered(i);
}

// The extreme of the parabola through a value and its neighbors.
float vertex_height(const float* at) {
  return at[0] + 0.25F * math::vertex_offset(at[-1], at[0], at[1]) * (at[1] - at[-1]);
}

}  // namespace

void AorticOpening::configure(float rate_hz) {
  history_.configure(rate_hz);
  beats_.clear();
  followed_ = math::kNan;
  windows_lost_ = 0;
}

void AorticOpening::add_cycle(Instant start, float interval) {
  std::array<float, kPoints + 2 * kFilterReach> raw;
  if (!history_.read(start, kFirst - kStep * static_cast<float>(kFilterReach), kStep, raw.size(), raw.data())) return;
  const float level = raw[0];
  for (float& value : raw) value -= level;
  Wave beat;
  low_pass(raw.data(), kHalfGainHz * kStep, kPoints, beat.data());
  remove_line(beat);
  beats_.add(beat, interval);
}

Opening AorticOpening::choose_peak(const Wave& wave, float foot, float power_ratio) const {
  const auto [lowest, highest] = std::minmax_element(wave.begin(), wave.end());
  // A new peak must also rise by about three times the noise left in the average.
  const float smallest = std::max(kSmallestShare, kLeastRiseOverNoise / math::sqrt(power_ratio)) * (*highest - *lowest);
  Opening best;
  float best_score = 0.0F;
  for (std::size_t i = kEarliest; i <= kLatest; ++i) {
    if (!(wave[i] > wave[i - 1] && wave[i] >= wave[i + 1])) continue;
    const float time =
        kFirst + kStep * (static_cast<float>(i) + math::vertex_offset(wave[i - 1], wave[i], wave[i + 1]));
    const float* trough = std::min_element(&wave[i - kTroughReach], &wave[i]);
    const float rise = vertex_height(&wave[i]) - (trough[-1] > *trough ? vertex_height(trough) : *trough);
    const bool followed = math::abs(time - followed_) < kLargestMove;
    if (followed ? time >= foot + kLargestMove : time >= foot || rise < smallest) continue;
    const float score =
        (followed ? kTrackedPeakWeight : 1.0F) * rise / (1.0F + math::square((time - kUsualSeconds) / kUsualSpread));
    if (score > best_score) {
      best_score = score;
      best = {time, rise, 0.0F};
    }
  }
  return best;
}

Opening AorticOpening::measure(float foot, Wave& wave) {
  float interval = 0.0F;
  const float power_ratio = beats_.average(wave, interval);
  Opening opening = power_ratio >= kTrustedPowerRatio ? choose_peak(wave, foot, power_ratio) : Opening{};
  if (math::abs(opening.time - followed_) >= kLargestMove && windows_lost_ < kWindowsBeforeJump) opening = {};
  if (math::is_finite(opening.time)) {
    opening.quality = power_ratio / (power_ratio + kTrustedPowerRatio);
    followed_ = opening.time;
    windows_lost_ = 0;
  } else if (++windows_lost_ >= kStepsPerWindow) {
    followed_ = math::kNan;
  }
  return opening;
}

}  // namespace wbs::bp
