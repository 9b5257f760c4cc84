#include "wbs/hrv/fibrillation.hpp"

#include <algorithm>

#include "fibrillation_weights.hpp"
#include "wbs/dsp/lanes.hpp"

namespace wbs::hrv {
namespace {

constexpr float kLongestInterval = 3.0F;     // s
constexpr float kLongestSilence = 30.0F;     // s
constexpr std::int32_t kLongestStrip = 100;  // intervals
constexpr std::int32_t kAtrialBeats = 8;     // that the running means follow
constexpr float kFeatureLag = 7.0F;          // intervals by which the evidence follows a change
// The network has seen few steady rhythms above 133 bpm, and would take one at 170 for fibrillation. ln of 0.45 s.
constexpr float kLeastLogInterval = -0.8F;
// Evidence is in log odds. One beat's is capped, so that a few stray ones decide nothing.
constexpr float kMostFor = 2.0F;
constexpr float kMostAgainst = 3.0F;
// From times alone, frequent atrial ectopy is the likelier cause in most wearers. Chosen with records left out.
constexpr float kCaution = 0.75F;
constexpr float kOnsetEvidence = 30.0F;
constexpr float kEndEvidence = 40.0F;
// A series may well begin in fibrillation, which takes less evidence than a change to it.
constexpr float kHeadStart = 8.0F;

}  // namespace

Status FibrillationDetector::configure(const FibrillationConfig& config) {
  if (const Status status = check(config); status != Status::kOk) return status;
  *this = {};
  rate_hz_ = config.rate_hz;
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
  if (intervals_ == 0) {
    sum_ = kHeadStart;
    sum_start_ = onset_ = first_beat_ = from;
  }
  add_interval(beat, seconds);
  if (irregularity_.count() < Irregularity::kFewest) return;
  const Irregularity::Measures timing = irregularity_.measure();
  const float lag = kFeatureLag * math::exp(timing.log_interval) * rate_hz_;
  accumulate(evidence(timing), instant_at(time.sample, time.fraction - lag), sink);
}

void FibrillationDetector::flush(Sink<FibrillationEpisode> sink) {
  if (active_) {
    sink({onset_, last_counted_});
  } else if (intervals_ <= kLongestStrip && strip_evidence_ > 0.0F) {
    sink({first_beat_, last_counted_});
  }
  active_ = false;
  sum_ = strip_evidence_ = 0.0F;
  intervals_ = 0;
  irregularity_.clear();
}

void FibrillationDetector::add_interval(const ecg::Beat& beat, float seconds) {
  intervals_ = std::min(intervals_ + 1, kLongestStrip + 1);
  irregularity_.add(seconds);
  decltype(atria_) seen{};
  if (beat.label == ecg::BeatLabel::kNormal || beat.label == ecg::BeatLabel::kSupraventricular) {
    const float p_wave = math::is_finite(beat.p_wave) ? std::clamp(beat.p_wave, -1.0F, 1.0F) : 0.0F;
    seen = {1.0F, p_wave, p_wave * p_wave * p_wave, std::min(beat.quality, 1.0F)};
  }
  const float gain = 1.0F / static_cast<float>(std::min(intervals_, kAtrialBeats));
  for (std::size_t i = 0; i < seen.size(); ++i) atria_[i] = (1.0F - gain) * atria_[i] + gain * seen[i];
}

float FibrillationDetector::evidence(const Irregularity::Measures& timing) const {
  const std::array inputs = {timing.nearest_run,  timing.median_change,
                             timing.upper_change, timing.spread,
                             timing.aperiodicity, std::max(timing.log_interval, kLeastLogInterval),
                             timing.scarcity,     atria_[0],
                             atria_[1],           atria_[2],
                             atria_[3],           1.0F};
  constexpr std::size_t kUnits = weights::kOutput.size() - 1;
  static_assert(weights::kHidden.size() == kUnits * std::tuple_size_v<decltype(inputs)>);
  float odds = weights::kOutput.back() - kCaution * (1.0F - atria_[0]);
  for (std::size_t unit = 0; unit < kUnits; ++unit) {
    odds += weights::kOutput[unit] *
            std::max(dsp::dot(&weights::kHidden[unit * inputs.size()], inputs.data(), inputs.size()), 0.0F);
  }
  return std::clamp(odds, -kMostAgainst, kMostFor);
}

void FibrillationDetector::accumulate(float evidence, Instant date, Sink<FibrillationEpisode> sink) {
  if (intervals_ <= kLongestStrip) strip_evidence_ += evidence;
  if (sum_ <= 0.0F) sum_start_ = samples_between(onset_, date) > 0.0F ? date : onset_;
  sum_ = std::max(sum_ + (active_ ? -evidence : evidence), 0.0F);
  if (sum_ <= (active_ ? kEndEvidence : kOnsetEvidence)) return;
  if (active_) sink({onset_, sum_start_});
  onset_ = sum_start_;
  active_ = !active_;
  sum_ = 0.0F;
  intervals_ = kLongestStrip + 1;  // it has had its verdict
}

}  // namespace wbs::hrv
