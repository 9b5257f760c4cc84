#include "wbs/ecg/p_wave.hpp"

#include <algorithm>

#include "wbs/dsp/math.hpp"
#include "wbs/ecg/wave_marks.hpp"

namespace wbs::ecg {
namespace {

// Lengths are steps of the grid, 8 ms each.
constexpr std::int32_t kQrsOnsetStep = PWaveFinder::kSize - 1;
constexpr std::int32_t kTTailSteps = 2;        // a T wave still falls after its marked end
constexpr std::int32_t kShortestPrSteps = 10;  // a nearer wave was not conducted, or belongs to the complex
constexpr std::int32_t kPeakMarginSteps = 3;   // from a P peak to either end of the search
constexpr std::int32_t kHumpReach = 8;         // just over half of a P wave
constexpr std::int32_t kChordSteps = 16;       // reaches the baseline from a notched wave's second peak
constexpr std::int32_t kComparedBefore = 12;   // the peak: the wave and a little baseline
constexpr std::int32_t kComparedAfter = 10;

// A hump more than 150 ms before the complex counts less with each step, since a U wave lies farther out than a P wave.
constexpr std::int32_t kUsualPeakStep = kQrsOnsetStep - 19;
constexpr float kFarHumpDiscount = 1.0F / 60;

// Shares of the QRS activity.
constexpr float kLowestHump = 0.02F;    // about 10 uV beside an R wave of 1 mV
constexpr float kLargestPSwing = 2.0F;  // clipping here keeps a spike from outlasting a few beats in the template

// The newest beat's weight in each running mean, once that many beats have been learned.
constexpr float kTemplateWeight = 0.3F;
constexpr float kConcordanceWeight = 0.25F;
constexpr std::int32_t kFullMemoryBeats = 4;

// These are tuned. Fibrillatory waves reach the first by chance, but seldom the second.
constexpr float kLeastConcordance = 0.5F;
constexpr float kLeastMeanConcordance = 0.65F;
constexpr float kLargestRivalShare = 0.8F;  // of the hump; the wave's own foot gives about half

// Seconds by which cardiologists' marks precede the point that the rule finds; see fitting/wave_lags.py.
constexpr float kPOnsetLead = 0.002F;

// Scales and clips, holds the level over the last beat's waves, and smooths by 1 4 6 4 1, which is 3 dB down at 16 Hz.
void prepare_segment(float* x, std::int32_t first, float qrs_activity) {
  const float level = x[kQrsOnsetStep];
  for (std::int32_t i = kQrsOnsetStep; i >= 0; --i)
    x[i] = i < first ? x[first] : std::clamp((x[i] - level) / qrs_activity, -kLargestPSwing, kLargestPSwing);
  for (std::int32_t pass = 0; pass < 2; ++pass) {
    float before = x[0];
    for (std::int32_t i = 1; i < kQrsOnsetStep; ++i) {
      const float here = x[i];
      x[i] = 0.25F * (before + x[i + 1]) + 0.5F * here;
      before = here;
    }
  }
}

float hump_at(const float* x, std::int32_t i) {
  return x[i] - 0.5F * (x[std::max<std::int32_t>(i - kHumpReach, 0)] + x[std::min(i + kHumpReach, kQrsOnsetStep)]);
}

std::int32_t find_p_peak(const float* x, std::int32_t first) {
  std::int32_t peak = first + kPeakMarginSteps;
  float highest = 0.0F;
  for (std::int32_t i = peak; i <= kQrsOnsetStep - kPeakMarginSteps; ++i) {
    const auto far = static_cast<float>(std::max<std::int32_t>(kUsualPeakStep - i, 0));
    const float height = math::abs(hump_at(x, i)) * (1.0F - kFarHumpDiscount * far);
    peak = height > highest ? i : peak;
    highest = std::max(highest, height);
  }
  return peak;
}

// The energy of x + sign y that a straight line does not explain.
float energy_about_line(const float* x, const float* y, float sign, std::int32_t count) {
  const auto n = static_cast<float>(count);
  const float level = x[0] + sign * y[0];
  float sum = 0.0F;
  float moment = 0.0F;
  float energy = 0.0F;
  for (std::int32_t i = 0; i < count; ++i) {
    const float value = x[i] + sign * y[i] - level;
    sum += value;
    moment += value * (static_cast<float>(i) - 0.5F * (n - 1.0F));
    energy += value * value;
  }
  constexpr float kUniformVariance = 1.0F / 12;  // the squared distances from the middle add up to this n (n n - 1)
  return std::max(0.0F, energy - sum * sum / n - moment * moment / (kUniformVariance * n * (n * n - 1.0F)));
}

// From -1 to 1, and 0 for two straight lines.
float concordance_around(const float* x, const float* y, std::int32_t peak) {
  const std::int32_t first = std::max<std::int32_t>(peak - kComparedBefore, 0);
  const std::int32_t count = std::min(peak + kComparedAfter, kQrsOnsetStep) - first + 1;
  const float shared = energy_about_line(x + first, y + first, 1.0F, count);
  const float apart = energy_about_line(x + first, y + first, -1.0F, count);
  return shared + apart > 0.0F ? (shared - apart) / (shared + apart) : 0.0F;
}

float find_pr(const float* beat, const float* mean, std::int32_t first, std::int32_t peak) {
  const float hump = hump_at(mean, peak);
  if (!(math::abs(hump) > kLowestHump)) return math::kNan;
  const std::int32_t start = std::max<std::int32_t>(peak - kChordSteps, 0);
  const auto wave = [&](std::int32_t i) { return beat[i] + mean[i]; };
  const float slope = (wave(peak) - wave(start)) / static_cast<float>(peak - start);
  std::array<float, kChordSteps + 1> depths{};
  float* depth = depths.data();
  std::int32_t deepest = 0;
  for (std::int32_t i = 1; i < peak - start; ++i) {
    depth[i] = hump * (wave(start) + slope * static_cast<float>(i) - wave(start + i));
    deepest = depth[i] > depth[deepest] ? i : deepest;
  }
  const std::int32_t onset = start + deepest;
  if (deepest == 0 || onset <= first || kQrsOnsetStep - onset < kShortestPrSteps) return math::kNan;
  for (std::int32_t i = first; i < onset; ++i) {
    if (math::abs(hump_at(mean, i)) > kLargestRivalShare * math::abs(hump)) return math::kNan;
  }
  const float fraction = math::vertex_offset(depth[deepest - 1], depth[deepest], depth[deepest + 1]);
  return (static_cast<float>(kQrsOnsetStep - onset) - fraction) / BeatWindow::kRateHz + kPOnsetLead;
}

}  // namespace

float PWaveFinder::measure_pr(Segment& segment, float qrs_activity, float since_t_end, bool unusual) {
  const float free_steps = since_t_end * BeatWindow::kRateHz - kTTailSteps;
  if (free_steps < kShortestPrSteps + kPeakMarginSteps) return math::kNan;
  const std::int32_t first = free_steps < kQrsOnsetStep ? math::floor_to_int(kQrsOnsetStep - free_steps) : 0;
  float* beat = segment.data();
  prepare_segment(beat, first, qrs_activity);

  Segment updated = template_;
  float* mean = updated.data();
  const float weight = std::max(kTemplateWeight, 1.0F / static_cast<float>(learned_ + 1));
  for (std::int32_t i = 0; i < kSize; ++i) mean[i] += weight * (beat[i] - mean[i]);
  const std::int32_t peak = find_p_peak(mean, first);
  const float concordance = learned_ > 0 ? concordance_around(beat, template_.data(), peak) : 0.0F;
  if (!unusual) {
    if (learned_ > 0)
      mean_concordance_ +=
          std::max(kConcordanceWeight, 1.0F / static_cast<float>(learned_)) * (concordance - mean_concordance_);
    template_ = updated;
    learned_ = std::min(learned_ + 1, kFullMemoryBeats);
  }
  const bool recurs = concordance > kLeastConcordance && mean_concordance_ > kLeastMeanConcordance;
  return recurs ? find_pr(beat, mean, first, peak) : math::kNan;
}

}  // namespace wbs::ecg
