#include "wbs/ppg/breathing.hpp"

namespace wbs::ppg {
namespace {

// In points.
constexpr std::int64_t kRateHop = 8;
constexpr std::int64_t kLongestBridge = 6;
constexpr std::int64_t kLongestWait = 20;  // a bridge, and the latest that a learning detector gives the closing pulse

constexpr float kBreathPointSeconds = 0.5F;  // from point to point

}  // namespace

Status BreathingMonitor::configure(const BreathingConfig& config) {
  if (const Status status = detector_.configure({config.rate_hz, config.polarity}); status != Status::kOk)
    return status;
  history_.clear();
  pauses_ = {};
  last_.reset();
  samples_ = points_ = 0;
  step_ = math::round_to_int(kBreathPointSeconds * config.rate_hz);
  spectrum_.configure(config.rate_hz / static_cast<float>(step_));
  return Status::kOk;
}

void BreathingMonitor::take(const Pulse& pulse, Sinks sinks) {
  if (!(pulse.quality >= kTrusted && pulse.interval > 0.0F && pulse.amplitude > 0.0F)) return;
  const Knot knot{pulse.time, {pulse.height - pulse.amplitude, pulse.amplitude, pulse.interval}, pulse.inverted};
  const Knot last = last_.value_or(knot);
  const bool bridged =
      last_ && last.inverted == knot.inverted && knot.time.sample - last.time.sample <= kLongestBridge * step_;
  while (next_sample() <= knot.time.sample) {
    BreathPoint point = kNoBreathPoint;
    if (bridged) {
      const float share = samples_between(last.time, {next_sample()}) / samples_between(last.time, knot.time);
      for (std::size_t i = 0; i < point.size(); ++i) {
        point[i] = last.point[i] + share * (knot.point[i] - last.point[i]);
      }
    }
    add(point, sinks);
  }
  last_ = knot;
}

void BreathingMonitor::push(const float* samples, std::size_t count, Sink<BreathingRate> rates,
                            Sink<BreathingPause> pauses) {
  const Sinks sinks{rates, pauses};
  detector_.push(samples, count, [&](const Pulse& pulse) { take(pulse, sinks); });
  samples_ += static_cast<std::int64_t>(count);
  while (next_sample() + kLongestWait * step_ <= samples_) add(kNoBreathPoint, sinks);
}

void BreathingMonitor::flush(Sink<BreathingRate> rates, Sink<BreathingPause> pauses) {
  const Sinks sinks{rates, pauses};
  detector_.flush([&](const Pulse& pulse) { take(pulse, sinks); });
  while (next_sample() + step_ <= samples_) add(kNoBreathPoint, sinks);
  report(pauses_.close(), sinks);
}

void BreathingMonitor::add(const BreathPoint& point, Sinks sinks) {
  history_.push(point);
  ++points_;
  const std::int64_t first = points_ - static_cast<std::int64_t>(kBreathWindow);
  if (first >= 0 && first % kRateHop == 0) {
    const BreathSpectrum::Peak peak = spectrum_.find_peak(history_);
    if (peak.quality >= kTrusted) pauses_.note_breathing();
    sinks.rate({{first * step_}, {next_sample()}, peak.per_min, peak.quality});
  }
  report(pauses_.step(history_, points_), sinks);
}

void BreathingMonitor::report(const std::optional<BreathPauses::Span>& pause, Sinks sinks) const {
  if (pause) sinks.pause({{pause->start * step_}, {pause->end * step_}});
}

}  // namespace wbs::ppg
