#include "wbs/ppg/second_derivative.hpp"

#include <algorithm>

namespace wbs::ppg {
namespace {

constexpr float kCurveStep = 0.01F;  // s
constexpr std::size_t kCurveFoot = 20;
constexpr std::size_t kCurveReach = 6;
constexpr float kGaussianSteps = 1.5F;

// A learning detector holds back the pulses that begin a run for longer than the history lasts.
constexpr float kSettledRun = 1.5F;  // s

constexpr float kAveragingSeconds = 10.0F;
constexpr std::int32_t kBlocksPerAverage = 40;
constexpr std::int32_t kFewestAveragedPulses = 4;  // two odd and two even
constexpr float kLeastTrustedRateHz = 49.5F;       // 50 Hz, on a clock that may run a little slow
constexpr float kLowRateQuality = 0.4F;
constexpr float kQualityPerNoise = 10.0F;  // with the noise as a share of a
constexpr float kLeastCdNoises = 2.0F;     // c must stand this far above d, or they have merged

// Where the waves are sought, from the foot. The limits of e scale with the square root of the interval in seconds.
constexpr std::size_t kEarliestASteps = 10;  // before it
constexpr float kLatestASeconds = 0.06F;
constexpr float kLatestBSeconds = 0.2F;
constexpr float kEarliestESeconds = 0.24F;
constexpr float kLatestESeconds = 0.45F;
constexpr float kLatestEShare = 0.7F;       // of the interval
constexpr float kMostEjectionScale = 1.1F;  // reached at about 50 a minute

std::size_t after_foot(float seconds) {
  return kCurveFoot + static_cast<std::size_t>(math::round_to_int(seconds / kCurveStep));
}

// Adds `scale` times the second derivative. Differences come first, so that an offset costs no precision.
template <class Curve>
void add_curvature(const Curve& pulse, float scale, Curve& sum) {
  std::array<float, kCurveReach + 1> weights{};
  float moment = 0.0F;
  for (std::size_t k = 1; k <= kCurveReach; ++k) {
    const float x = math::square(static_cast<float>(k) / kGaussianSteps);
    weights[k] = (x - 1.0F) * math::exp(-0.5F * x);
    moment += weights[k] * math::square(static_cast<float>(k) * kCurveStep);
  }
  for (std::size_t i = kCurveReach; i + kCurveReach < pulse.size(); ++i) {
    float value = 0.0F;
    for (std::size_t k = 1; k <= kCurveReach; ++k) {
      value += weights[k] * ((pulse[i - k] - pulse[i]) + (pulse[i + k] - pulse[i]));
    }
    sum[i] += value * scale / moment;
  }
}

// The most extreme local maximum (sign 1) or minimum (-1) from `first` to `last`, or 0 if there is none.
std::size_t extreme_wave(const float* curve, float sign, std::size_t first, std::size_t last) {
  std::size_t best = 0;
  for (std::size_t i = first; i <= last; ++i) {
    const float value = sign * curve[i];
    const bool turns = value > sign * curve[i - 1] && value >= sign * curve[i + 1];
    if (turns && (best == 0 || value > sign * curve[best])) best = i;
  }
  return best;
}

float wave_height(const float* curve, std::size_t i) {
  return curve[i] + 0.25F * (curve[i + 1] - curve[i - 1]) * math::vertex_offset(curve[i - 1], curve[i], curve[i + 1]);
}

}  // namespace

Status SecondDerivativeMeter::configure(const SecondDerivativeConfig& config) {
  if (const Status status = detector_.configure({config.rate_hz}); status != Status::kOk) return status;
  history_.configure(config.rate_hz);
  sums_ = {};
  samples_ = start_ = 0;
  window_ = math::round_to_int(kAveragingSeconds * config.rate_hz);
  pulses_ = 0;
  intervals_ = run_seconds_ = 0.0F;
  best_quality_ = config.rate_hz < kLeastTrustedRateHz ? kLowRateQuality : 1.0F;
  return Status::kOk;
}

void SecondDerivativeMeter::push(const float* samples, std::size_t count, Sink<SecondDerivative> sink) {
  // A quarter of a second at a time, so that a pulse's samples are still in the history when it is reported.
  const auto block = static_cast<std::size_t>(window_ / kBlocksPerAverage);
  for (std::size_t first = 0; first < count; first += block) {
    const std::size_t taken = std::min(block, count - first);
    history_.push(samples + first, 1, taken);
    samples_ += static_cast<std::int64_t>(taken);
    close_windows(samples_ - window_ / 2, sink);
    detector_.push(samples + first, taken, [&](const Pulse& pulse) { add(pulse, sink); });
  }
}

void SecondDerivativeMeter::add(const Pulse& pulse, Sink<SecondDerivative> sink) {
  close_windows(pulse.foot.sample, sink);
  run_seconds_ = pulse.interval > 0.0F ? std::min(run_seconds_ + pulse.interval, kSettledRun) : 0.0F;
  if (run_seconds_ < kSettledRun || pulse.foot.sample < start_) return;
  if (!(pulse.quality >= kTrusted && pulse.amplitude > 0.0F)) return;
  Curve values;
  if (!history_.read(pulse.foot, -kCurveStep * kCurveFoot, kCurveStep, kPoints, values.data())) return;
  add_curvature(values, (pulse.inverted ? -1.0F : 1.0F) / pulse.amplitude, sums_[pulses_ % 2 == 0 ? 0 : 1]);
  ++pulses_;
  intervals_ += pulse.interval;
}

void SecondDerivativeMeter::flush(Sink<SecondDerivative> sink) {
  detector_.flush([&](const Pulse& pulse) { add(pulse, sink); });
  close_windows(samples_, sink);
}

void SecondDerivativeMeter::close_windows(std::int64_t until, Sink<SecondDerivative> sink) {
  for (; start_ + window_ <= until; start_ += window_) {
    SecondDerivative waves = read_window();
    waves.b_a = waves.b / waves.a;
    waves.aging_index = (waves.b - waves.c - waves.d - waves.e) / waves.a;
    sink(waves);
    sums_ = {};
    pulses_ = 0;
    intervals_ = 0.0F;
  }
}

SecondDerivative SecondDerivativeMeter::read_window() const {
  SecondDerivative waves{{start_}, {start_ + window_}};
  if (pulses_ < kFewestAveragedPulses) return waves;
  const auto count = static_cast<float>(pulses_);
  const float odd = 0.5F * static_cast<float>(pulses_ - pulses_ % 2);
  Curve mean;
  float noise = 0.0F;
  for (std::size_t i = 0; i < kPoints; ++i) {
    mean[i] = (sums_[0][i] + sums_[1][i]) / count;
    noise += math::square(0.5F * (sums_[0][i] / (count - odd) - sums_[1][i] / odd));
  }
  noise = math::sqrt(noise / static_cast<float>(kPoints - 2 * kCurveReach));

  // b is the first trough below zero: in stiff arteries d can be deeper.
  const float* curve = mean.data();
  const std::size_t a = extreme_wave(curve, 1.0F, kCurveFoot - kEarliestASteps, after_foot(kLatestASeconds));
  if (a == 0 || !(curve[a] > 0.0F)) return waves;
  std::size_t b = a + 1;
  while (b <= after_foot(kLatestBSeconds) && !(curve[b] < 0.0F && curve[b] <= curve[b + 1])) ++b;
  if (b > after_foot(kLatestBSeconds)) return waves;
  waves.a = wave_height(curve, a);
  waves.b = wave_height(curve, b);
  waves.quality = std::clamp(1.0F - kQualityPerNoise * noise / waves.a, 0.0F, best_quality_);

  // e marks the end of ejection, which comes sooner as the rate rises, and always before the next pulse's a.
  const float interval = intervals_ / count;
  const float pace = std::min(math::sqrt(interval), kMostEjectionScale);
  const std::size_t latest = after_foot(std::min(kLatestESeconds * pace, kLatestEShare * interval));
  const std::size_t e = extreme_wave(curve, 1.0F, std::max(b + 1, after_foot(kEarliestESeconds * pace)), latest);
  if (e == 0) return waves;
  waves.e = wave_height(curve, e);

  const std::size_t c = extreme_wave(curve, 1.0F, b + 1, e - 1);
  const std::size_t d = c == 0 ? 0 : extreme_wave(curve, -1.0F, c + 1, e - 1);
  if (d == 0 || curve[c] - curve[d] < kLeastCdNoises * noise) return waves;
  waves.c = wave_height(curve, c);
  waves.d = wave_height(curve, d);
  return waves;
}

}  // namespace wbs::ppg
