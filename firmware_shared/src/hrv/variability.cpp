#include "wbs/hrv/variability.hpp"

#include <algorithm>

namespace wbs::hrv {
namespace {

// What a window needs for a result.
constexpr std::int32_t kFewestDifferences = 2;  // for a variance
constexpr std::int32_t kFewestNnIntervals = 10;
constexpr float kMostFibrillationShare = 0.1F;  // of its time

// The margin keeps rounding from counting a difference of exactly 50 ms.
constexpr float kNn50Seconds = 0.050001F;

// Lets a recording of just two minutes, whose last beat comes before its end, fill a segment.
constexpr float kSegmentGraceSeconds = 2.0F;

// Under (0.01 ms)^2 there is only rounding, as with a fixed-rate pacemaker.
constexpr float kLeastHfPower = 1e-10F;  // s^2

}  // namespace

Status VariabilityMeter::configure(const VariabilityConfig& config) {
  if (const Status status = check(config); status != Status::kOk) return status;
  *this = {};
  rate_hz_ = config.rate_hz;
  length_ = math::round_to_int(config.window * rate_hz_);
  return fibrillation_.configure({rate_hz_});
}

void VariabilityMeter::push(const ecg::Beat& beat, Sink<Variability> sink) {
  const Instant time = beat.time;
  const bool after_gap = !math::is_finite(beat.interval);
  const float seconds = has_beat_ && !after_gap ? samples_between(last_beat_, time) / rate_hz_ : math::kNan;
  has_beat_ = true;
  last_beat_ = time;
  fibrillation_.push(beat, kIgnore);
  const bool fibrillating = fibrillation_.active();
  const bool is_ectopic = beat.unusual || beat.label == ecg::BeatLabel::kSupraventricular;
  normal_.push(time, seconds, fibrillating || is_ectopic ? 0.0F : beat.quality, beat.label != ecg::BeatLabel::kNone,
               [&](const Interval& interval) { add(interval, sink); });
  if (fibrillating && math::is_finite(seconds)) window_.fibrillating += seconds;
}

void VariabilityMeter::flush(Sink<Variability> sink) {
  normal_.flush([&](const Interval& interval) { add(interval, sink); });
  if (has_beat_ && seconds_into_window(last_beat_) > 0.0F) report(last_beat_, sink);
}

void VariabilityMeter::add(const Interval& interval, Sink<Variability> sink) {
  while (interval.end.sample >= start_ + length_) {
    report({start_ + length_}, sink);
    start_ += length_;
    window_ = {};
  }
  if (math::is_finite(interval.seconds)) {
    window_.intervals.add(interval.seconds);
    window_.bands.add(seconds_into_window(interval.end), interval.seconds);
  }
  const float difference = interval.seconds - window_.previous;
  if (math::is_finite(difference)) {
    window_.differences.add(difference);
    window_.sums.add(interval.seconds + window_.previous);
    if (math::abs(difference) > kNn50Seconds) ++window_.over_50_ms;
  }
  window_.previous = interval.seconds;
}

void VariabilityMeter::report(Instant end, Sink<Variability> sink) {
  Variability result;
  result.start = {start_};
  result.end = end;
  result.intervals = window_.intervals.count();
  const float seconds = seconds_into_window(end);
  if (window_.differences.count() >= kFewestDifferences && result.intervals >= kFewestNnIntervals &&
      window_.fibrillating < kMostFibrillationShare * seconds) {
    result.quality = std::min(1.0F, static_cast<float>(result.intervals) * window_.intervals.mean() / seconds);
  }
  if (result.quality >= kTrusted) {
    const auto pairs = static_cast<float>(window_.differences.count());
    const float variance = window_.differences.variance();
    result.mean_nn = window_.intervals.mean();
    result.sdnn = math::sqrt(window_.intervals.variance());
    result.rmssd = math::sqrt(variance * (pairs - 1.0F) / pairs + math::square(window_.differences.mean()));
    result.pnn50 = static_cast<float>(window_.over_50_ms) / pairs;
    result.sd1 = math::sqrt(0.5F * variance);
    result.sd2 = math::sqrt(0.5F * window_.sums.variance());
    window_.bands.extend(seconds + kSegmentGraceSeconds);
    result.lf = window_.bands.low();
    result.hf = window_.bands.high();
    if (result.hf > kLeastHfPower) result.lf_hf = result.lf / result.hf;
  }
  sink(result);
}

}  // namespace wbs::hrv
