#include "wbs/ecg/wave_marks.hpp"

#include <algorithm>

namespace wbs::ecg {
namespace {

// Lengths are steps of the window's grid, 8 ms each.
constexpr std::int32_t kMainPeak = BeatWindow::kPeak;
constexpr std::int32_t kOnsetReach = 21;
constexpr std::int32_t kOffsetReach = 23;
constexpr std::int32_t kNoiseFirst = kMainPeak + 18;
constexpr std::int32_t kNoiseEnd = kMainPeak + 50;
constexpr std::int32_t kFewestKnown = kNoiseFirst + 6;
constexpr std::int32_t kAreaSteps = 12;

// Seconds by which cardiologists' marks lie outside the points that the rules find; see fitting/wave_lags.py.
constexpr float kOnsetLead = 0.011F;
constexpr float kOffsetLag = 0.006F;
constexpr float kTEndLag = 0.013F;

// More lengths in steps.
constexpr std::int32_t kQrsCoreReach = 10;    // to either side of the main peak
constexpr std::int32_t kNoiseGuardSteps = 8;  // left out before a gap or the next beat
constexpr std::int32_t kFewestNoiseSteps = 4;
constexpr std::int32_t kShortestStSteps = 8;  // from the QRS offset to the earliest T end
constexpr std::int32_t kAmonSlopeSteps = 13;  // the paper's 100 ms after S

// A threshold is a share of the complex's strongest activity plus a multiple of the noise. These are tuned.
constexpr float kOnsetShare = 0.08F;
constexpr float kOnsetNoiseFactor = 2.0F;
constexpr float kOffsetShare = 0.12F;
constexpr float kTAreaShare = 0.01F;
constexpr float kTAreaNoiseFactor = 1.5F;
constexpr float kHalfClarityNoise = 0.06F;  // the share of noise at which clarity is 0.5

// The T end is sought between two times that hold at 60 bpm, and scale with the square root of the RR interval.
constexpr float kEarliestTEndSeconds = 0.2F;
constexpr float kLatestTEndSeconds = 0.58F;
constexpr float kUsualTEndSeconds = 0.36F;  // a QT of 0.4 s
constexpr float kShortestScalingRrSeconds = 0.3F;
constexpr float kLongestScalingRrSeconds = 1.5F;
constexpr float kPWaveGuardSeconds = 0.2F;  // before the next beat
constexpr float kPWaveGuardShare = 0.3F;    // of the next interval, if that is less

constexpr float kAmonTDelaySeconds = 0.08F;  // after the steepest slope, as in the paper

float grid_seconds(std::int32_t index, float offset = 0.0F) {
  return (static_cast<float>(index - kMainPeak) + offset) / BeatWindow::kRateHz;
}

float qt_scale(float interval) {
  return interval > 0.0F ? math::sqrt(std::clamp(interval, kShortestScalingRrSeconds, kLongestScalingRrSeconds)) : 1.0F;
}

// Both differences are blind at 62.5 Hz, which keeps most mains hum out.
float wave_curvature(const float* x) { return 0.25F * math::abs((x[2] - x[0]) + (x[-2] - x[0])); }
float wave_activity(const float* x) { return 0.5F * math::abs(x[1] - x[-1]) + wave_curvature(x); }

struct QrsEdge {
  std::int32_t index;
  float seconds;
};

QrsEdge find_qrs_edge(const float* activity, std::int32_t direction, std::int32_t reach, float threshold) {
  float sum = 0.0F;
  float best = -math::kInfinity;
  std::int32_t steps = 0;
  for (std::int32_t step = 0; step < reach; ++step) {
    sum += std::min(activity[kMainPeak + direction * step] - threshold, threshold);
    steps = sum > best ? step : steps;
    best = std::max(best, sum);
  }
  const std::int32_t index = kMainPeak + direction * steps;
  const float inside = activity[index];
  const float outside = activity[index + direction];
  const float crossing = inside > threshold && outside <= threshold ? (inside - threshold) / (inside - outside) : 0.5F;
  return {index, grid_seconds(index, static_cast<float>(direction) * (crossing - 0.5F))};
}

float find_t_end(const float* x, std::int32_t onset, std::int32_t offset, std::int32_t first, std::int32_t last,
                 float least_area) {
  if (last - first < 2) return math::kNan;
  // The complex is replaced by the level at its end, so that it adds no area.
  const auto level = [&](std::int32_t i) { return x[std::max(i, offset + 1)]; };
  const auto smooth = [&](std::int32_t i) { return (x[i - 1] + x[i] + x[i + 1]) * (1.0F / 3); };
  const float drift = (smooth(last) - x[onset - 1]) / static_cast<float>(last - onset) * (0.5F * kAreaSteps);

  std::array<float, BeatWindow::kSize> areas;
  float* area = areas.data();
  float sum = 0.0F;
  for (std::int32_t i = first - kAreaSteps; i < first; ++i) sum += level(i);
  float highest = -math::kInfinity;
  float lowest = math::kInfinity;
  std::int32_t upright = first;
  std::int32_t inverted = first;
  for (std::int32_t i = first; i <= last; ++i) {
    sum += x[i] - level(i - kAreaSteps);
    area[i] = sum * (1.0F / kAreaSteps) - smooth(i) + drift;
    upright = area[i] > highest ? i : upright;
    inverted = area[i] < lowest ? i : inverted;
    highest = std::max(highest, area[i]);
    lowest = std::min(lowest, area[i]);
  }
  // A wave's own top gives an extreme of the other sign, so the later of the two counts double.
  const bool is_upright = upright > inverted ? 2.0F * highest > -lowest : highest > -2.0F * lowest;
  const std::int32_t end = is_upright ? upright : inverted;
  if (end == first || end == last || !(math::abs(area[end]) > least_area)) return math::kNan;
  return grid_seconds(end, math::vertex_offset(area[end - 1], area[end], area[end + 1])) + kTEndLag;
}

}  // namespace

WaveMarks mark_waves(const BeatWindow& beat, float interval_before, float interval_after) {
  if (beat.known < kFewestKnown) return {};
  const float* x = beat.values.data();
  const std::int32_t reach = std::min(kOffsetReach, beat.known - 3 - kMainPeak);
  std::array<float, kMainPeak + kOffsetReach + 1> activities{};
  float* activity = activities.data();
  for (std::int32_t i = 2; i <= kMainPeak + reach; ++i) activity[i] = wave_activity(x + i);
  float strongest = 0.0F;
  for (std::int32_t i = kMainPeak - kQrsCoreReach; i <= kMainPeak + kQrsCoreReach; ++i)
    strongest = std::max(strongest, activity[i]);
  if (!(strongest > 0.0F)) return {};

  const std::int32_t noise_end = std::clamp(beat.known - kNoiseGuardSteps, kNoiseFirst + kFewestNoiseSteps, kNoiseEnd);
  float noise = 0.0F;
  for (std::int32_t i = kNoiseFirst; i < noise_end; ++i) noise += wave_curvature(x + i);
  noise /= static_cast<float>(noise_end - kNoiseFirst);

  const QrsEdge onset = find_qrs_edge(activity, -1, kOnsetReach, kOnsetShare * strongest + kOnsetNoiseFactor * noise);
  const QrsEdge offset = find_qrs_edge(activity, 1, reach, kOffsetShare * strongest + noise);

  // The search follows the rate, as the QT interval does, and stops short of the next P wave.
  const float rr_scale = qt_scale(interval_before);
  float latest = kLatestTEndSeconds * rr_scale;
  if (interval_after > 0.0F)
    latest = std::min(latest, interval_after - std::min(kPWaveGuardSeconds, kPWaveGuardShare * interval_after));
  const auto index = [](float seconds) { return kMainPeak + math::floor_to_int(seconds * BeatWindow::kRateHz); };
  const std::int32_t first = std::max(offset.index + kShortestStSteps, index(kEarliestTEndSeconds * rr_scale));
  const std::int32_t last = index(latest);
  // In a search that a gap cuts short, the T wave's top could pass for its end.
  const float t_end = last + 1 < beat.known ? find_t_end(x, onset.index, offset.index, first, last,
                                                         kTAreaShare * strongest + kTAreaNoiseFactor * noise)
                                            : math::kNan;
  return {onset.seconds - kOnsetLead, offset.seconds + kOffsetLag, t_end,
          1.0F / (1.0F + noise / (kHalfClarityNoise * strongest)), strongest};
}

float usual_t_end(float interval) { return kUsualTEndSeconds * qt_scale(interval); }

WaveMarks mark_waves_amon(const BeatWindow& beat) {
  if (beat.known < kFewestKnown) return {};
  const float* x = beat.values.data();
  const float sign = 2.0F * x[kMainPeak] >= x[kMainPeak - kQrsCoreReach] + x[kMainPeak + kQrsCoreReach] ? 1.0F : -1.0F;
  const auto slope = [&](std::int32_t i) { return sign * (x[i + 1] - x[i]); };
  std::int32_t q = kMainPeak - 1;
  while (q > 0 && slope(q - 1) > 0.0F) --q;
  std::int32_t s = kMainPeak + 1;
  while (s < beat.known - 2 && slope(s) < 0.0F) ++s;
  std::int32_t steepest = s;
  for (std::int32_t i = s; i < std::min(s + kAmonSlopeSteps, beat.known - 1); ++i) {
    if (slope(i) > slope(steepest)) steepest = i;
  }
  return {grid_seconds(q), grid_seconds(s), grid_seconds(steepest, 0.5F) + kAmonTDelaySeconds, 1.0F};
}

}  // namespace wbs::ecg
