#include "wbs/ecg/amon_detector.hpp"

#include <algorithm>
#include <array>

#include "wbs/ecg/qrs_band.hpp"

namespace wbs::ecg {
namespace {

constexpr float kUpperThreshold = 0.4F;  // shares of the level of recent beats
constexpr float kLowerThreshold = 0.16F;
constexpr float kLearningSeconds = 8.0F;
constexpr std::size_t kLearningParts = 4;
constexpr float kAmonRelearnSeconds = 4.0F;

// Our own choices, where the paper gives none.
constexpr float kIntegrationSeconds = 0.1F;
constexpr float kLevelGain = 0.125F;       // per beat
constexpr float kAmonQualityGain = 0.25F;  // per beat
constexpr float kLeastContrast = 0.01F;
constexpr float kLastShare = 0.99F;  // of the learning period; keeps an index inside the last part

}  // namespace

Status AmonDetector::configure(const BeatConfig& config) {
  if (const Status status = check(config); status != Status::kOk) return status;
  const float rate_hz = config.rate_hz;
  *this = {};
  rate_hz_ = rate_hz;
  decimator_.configure(rate_hz, kQrsWorkingRateHz);
  const float working_rate_hz = rate_hz / static_cast<float>(decimator_.factor());
  window_ = static_cast<std::size_t>(whole_samples(kIntegrationSeconds, working_rate_hz));
  gaps_.configure(working_rate_hz);
  return Status::kOk;
}

void AmonDetector::push(const float* samples, std::size_t count, Sink<Beat> sink) {
  for (std::size_t i = 0; i < count; ++i) {
    float mean = 0.0F;
    if (decimator_.step(samples[i], mean)) follow(mean, sink);
  }
}

void AmonDetector::flush(Sink<Beat> sink) {
  if (gaps_.in_signal()) end_segment(sink);
}

void AmonDetector::follow(float mean, Sink<Beat> sink) {
  if (!gaps_.in_signal() && gaps_.skip_gap(&mean, 1) == 0) {
    segment_start_ = position_;
    waiting_since_ = decimator_.input_time(position_);
    for (std::size_t i = 0; i < kHistory; ++i) {
      values_.push(mean);
      energies_.push(0.0F);
    }
  }
  if (gaps_.in_signal()) {
    if (gaps_.take_signal(&mean, 1) == 1) {
      step(mean, sink);
    } else {
      end_segment(sink);
    }
  }
  ++position_;
}

void AmonDetector::step(float value, Sink<Beat> sink) {
  values_.push(value);
  float energy = 0.0F;
  for (std::size_t age = 0; age < window_; ++age) energy += math::square(values_.newest(age) - values_.newest(age + 1));
  energies_.push(energy);

  const float waited = samples_between(waiting_since_, decimator_.input_time(position_)) / rate_hz_;
  if (learning_ && waited >= kLearningSeconds) {
    finish_learning(sink);
  } else if (!learning_ && waited >= kAmonRelearnSeconds) {
    learning_ = true;
    waiting_since_ = decimator_.input_time(position_);
  }

  const std::size_t middle = 2 * window_;
  const float top = energies_.newest(middle);
  for (std::size_t away = 1; away <= middle; ++away) {
    if (energies_.newest(middle + away) >= top || energies_.newest(middle - away) > top) return;
  }
  if (learning_) {
    learned_.push(describe_peak());
  } else {
    decide(describe_peak(), sink);
  }
}

AmonDetector::EnergyPeak AmonDetector::describe_peak() const {
  const std::size_t middle = 2 * window_;
  float dip = math::kInfinity;
  float sum = 0.0F;
  for (std::size_t age = middle; age <= 2 * middle; ++age) dip = std::min(dip, energies_.newest(age));
  for (std::size_t age = window_; age < 2 * middle; ++age) sum += values_.newest(age);
  const float baseline = sum / static_cast<float>(3 * window_);
  std::size_t peak = middle;
  for (std::size_t age = middle; age <= middle + window_; ++age) {
    if (math::abs(values_.newest(age) - baseline) > math::abs(values_.newest(peak) - baseline)) peak = age;
  }
  const float offset = math::vertex_offset(values_.newest(peak + 1), values_.newest(peak), values_.newest(peak - 1));
  const std::int64_t position = position_ + static_cast<std::int64_t>(padding_) - static_cast<std::int64_t>(peak);
  const bool inside = position > segment_start_ && position < position_ - 1;
  const std::int64_t clamped = std::clamp(position, segment_start_, std::max(segment_start_, position_ - 1));
  return {decimator_.input_time(clamped, inside ? offset : 0.0F), energies_.newest(middle), dip};
}

void AmonDetector::finish_learning(Sink<Beat> sink) {
  std::array<float, kLearningParts> maxima{};
  for (std::size_t i = 0; i < learned_.size(); ++i) {
    const float share = samples_between(waiting_since_, learned_[i].time) / (rate_hz_ * kLearningSeconds);
    float& maximum = maxima[static_cast<std::size_t>(std::clamp(share, 0.0F, kLastShare) * kLearningParts)];
    maximum = std::max(maximum, learned_[i].energy);
  }
  float sum = 0.0F;
  float parts = 0.0F;
  for (const float maximum : maxima) {
    sum += maximum;
    parts += maximum > 0.0F ? 1.0F : 0.0F;
  }
  level_ = sum / std::max(parts, 1.0F);
  learning_ = false;
  for (; !learned_.empty(); learned_.drop_oldest()) decide(learned_[0], sink);
}

void AmonDetector::decide(const EnergyPeak& peak, Sink<Beat> sink) {
  if (!(peak.energy > kUpperThreshold * level_ && peak.dip < kLowerThreshold * level_)) return;
  level_ += kLevelGain * (peak.energy - level_);
  // In noise the dips barely pass the threshold; between real beats they are a few percent of it.
  const float contrast =
      math::square(math::square(std::max(kLeastContrast, 1.0F - peak.dip / (kLowerThreshold * peak.energy))));
  contrast_ = has_beat_ ? contrast_ + kAmonQualityGain * (contrast - contrast_) : contrast;
  const float interval = has_beat_ ? samples_between(last_beat_, peak.time) / rate_hz_ : math::kNan;
  has_beat_ = true;
  last_beat_ = waiting_since_ = peak.time;
  sink({peak.time, interval, std::min(contrast, contrast_), false});
}

void AmonDetector::end_segment(Sink<Beat> sink) {
  for (padding_ = 0; padding_ < 3 * window_; ++padding_) step(gaps_.last(), sink);
  padding_ = 0;
  if (learning_) finish_learning(sink);
  learning_ = true;
  has_beat_ = false;
}

}  // namespace wbs::ecg
