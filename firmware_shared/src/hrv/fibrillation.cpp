#include "wbs/hrv/fibrillation.hpp"

#include <algorithm>

namespace wbs::hrv {
namespace {

constexpr float kLongestInterval = 3.0F;  // s
constexpr float kLongestSilence = 30.0F;  // s
constexpr std::size_t kFewestLags = 4;
constexpr std::size_t kRateIntervals = 7;
constexpr float kLogUsualInterval = -0.2876821F;  // of 0.75 s
constexpr float kTimingNoise = 0.004F;
// One beat's evidence is capped, so that a few stray ones decide nothing.
constexpr float kMostFor = 0.5F;
constexpr float kMostAgainst = 0.8F;
constexpr float kOnsetEvidence = 8.0F;
constexpr float kEndEvidence = 16.0F;
// A series may well begin in fibrillation, which takes less evidence than a change to it.
constexpr float kHeadStart = 6.0F;

}  // namespace

Status FibrillationDetector::configure(const FibrillationConfig& config) {
  if (const Status status = check(config); status != Status::kOk) return status;
  *this = {};
  rate_hz_ = config.rate_hz;
  threshold_ = config.threshold;
  return Status::kOk;
}

void FibrillationDetector::push(const ecg::Beat& beat, Sink<FibrillationEpisode> sink) {
  const Instant time = beat.time;
  const bool after_gap = !math::is_finite(beat.interval);
  const Instant from = last_beat_;
  const float seconds = samples_between(from, time) / rate_hz_;
  const bool trusted = beat.quality >= kTrusted && !beat.unusual;
  const bool counts = trusted && trusted_before_ && !after_gap && seconds > 0.0F && seconds <= kLongestInterval;
  last_beat_ = time;
  trusted_before_ = trusted;
  if (samples_between(last_counted_, time) > kLongestSilence * rate_hz_) flush(sink);
  if (!counts) return;
  last_counted_ = time;
  if (log_intervals_.empty()) {
    sum_ = kHeadStart;
    sum_start_ = from;
  }
  log_intervals_.push(math::log(seconds));
  if (log_intervals_.size() >= kRun + kFewestLags) accumulate(evidence(), from, sink);
}

void FibrillationDetector::flush(Sink<FibrillationEpisode> sink) {
  if (active_) sink({onset_, last_counted_});
  active_ = false;
  log_intervals_.clear();
}

float FibrillationDetector::evidence() const {
  const std::size_t lags = log_intervals_.size() - kRun;
  float nearest = math::kInfinity;
  for (std::size_t lag = 1; lag <= lags; ++lag) {
    float distance = 0.0F;
    for (std::size_t age = 0; age < kRun; ++age) {
      distance += math::abs(log_intervals_.newest(age) - log_intervals_.newest(age + lag));
    }
    nearest = std::min(nearest, distance);
  }
  // Slow sinus rhythm varies more, and fast fibrillation less, than in proportion to the interval.
  float total = 0.0F;
  for (std::size_t age = 0; age < kRateIntervals; ++age) total += log_intervals_.newest(age);
  const float slowness = total / kRateIntervals - kLogUsualInterval;
  // Among fewer runs the nearest lies farther, as the cube root in three dimensions.
  const float scarcity = lags < kLags ? math::log(static_cast<float>(lags) / kLags) / kRun : 0.0F;
  const float excess = math::log((nearest / kRun + kTimingNoise) / threshold_) - slowness + scarcity;
  return std::clamp(excess, -kMostAgainst, kMostFor);
}

void FibrillationDetector::accumulate(float evidence, Instant from, Sink<FibrillationEpisode> sink) {
  if (sum_ <= 0.0F) sum_start_ = from;
  sum_ = std::max(sum_ + (active_ ? -evidence : evidence), 0.0F);
  if (sum_ <= (active_ ? kEndEvidence : kOnsetEvidence)) return;
  if (active_) sink({onset_, sum_start_});
  onset_ = sum_start_;
  active_ = !active_;
  sum_ = 0.0F;
}

}  // namespace wbs::hrv
