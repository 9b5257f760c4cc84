#include "wbs/ecg/vf_detector.hpp"

#include <algorithm>
#include <array>

namespace wbs::ecg {
namespace {

constexpr float kSlowestHz = 2.5F;
constexpr float kFastestHz = 9.0F;
constexpr float kLeastFill = 0.75F;
constexpr float kMostLeakage = 0.625F;
constexpr std::int32_t kFlatParts = 10;  // a true asystole can hold one count for a second or two

constexpr float kVfPartSeconds = 0.25F;
constexpr float kVfHighPassHz = 1.0F;  // takes out baseline wander
constexpr int kVfHighPassOrder = 2;
constexpr float kVfLowPassHz = 20.0F;  // takes out mains hum
constexpr int kVfLowPassOrder = 4;

}  // namespace

Status VfDetector::configure(const BeatConfig& config) {
  if (const Status status = check(config); status != Status::kOk) return status;
  const float rate_hz = config.rate_hz;
  decimator_.configure(rate_hz, kWorkingRateHz);
  rate_hz_ = rate_hz / static_cast<float>(decimator_.factor());
  part_length_ = math::floor_to_int(kVfPartSeconds * rate_hz_);
  band_.clear();
  parts_.clear();
  part_ = {};
  position_ = filled_ = missing_ = repeats_ = 0;
  last_input_ = math::kNan;
  last_output_ = 0.0F;
  filter_ = {};
  const Status status = filter_.add_butterworth(dsp::Pass::kHigh, kVfHighPassHz, rate_hz_, kVfHighPassOrder);
  return status == Status::kOk ? filter_.add_butterworth(dsp::Pass::kLow, kVfLowPassHz, rate_hz_, kVfLowPassOrder)
                               : status;
}

void VfDetector::push(const float* samples, std::size_t count, Sink<VfWindow> sink) {
  std::array<float, 33> means;
  while (count > 0) {
    const std::size_t taken = std::min(count, (means.size() - 1) * decimator_.factor());
    const std::size_t ready = decimator_.push(samples, taken, means.data());
    for (std::size_t i = 0; i < ready; ++i) {
      step(means[i]);
      if (++filled_ == part_length_) sink(end_part());
    }
    samples += taken;
    count -= taken;
  }
}

void VfDetector::step(float value) {
  const bool present = math::is_sample(value);
  missing_ = present ? 0 : std::min(missing_ + 1, part_length_);
  const bool gap = 5 * missing_ >= 2 * part_length_;  // two fifths of a part are 0.1 s
  if (!present) value = gap ? math::kNan : last_input_;
  repeats_ = value == last_input_ ? std::min(repeats_ + 1, kFlatParts * part_length_) : 0;
  if (math::is_finite(value - last_input_)) part_.steps += math::abs(value - last_input_);
  last_input_ = value;
  part_.lost = part_.lost || gap || repeats_ == kFlatParts * part_length_;

  const float filtered = filter_.step(value);
  const float output = math::is_finite(filtered) ? filtered : 0.0F;
  const float slope = math::abs(output - last_output_);
  last_output_ = output;
  band_.push(output);
  ++position_;
  part_.magnitudes += math::abs(output);
  part_.slopes += slope;
  part_.squared_slopes += slope * slope;
  part_.height = std::max(part_.height, math::abs(output));
}

VfWindow VfDetector::end_part() {
  VfWindow wave;
  wave.end.sample = position_ * static_cast<std::int64_t>(decimator_.factor());
  wave.lost = part_.lost;
  parts_.push(part_);
  part_ = {};
  filled_ = 0;
  if (wave.lost) parts_.clear();
  if (!parts_.full()) return wave;

  Part sum;
  for (std::size_t i = 0; i < kParts; ++i) {
    sum.magnitudes += parts_[i].magnitudes;
    sum.steps += parts_[i].steps;
    sum.slopes += parts_[i].slopes;
    sum.squared_slopes += parts_[i].squared_slopes;
    sum.height = std::max(sum.height, parts_[i].height);
  }
  wave.height = sum.height;
  wave.roughness = sum.steps / (static_cast<float>(part_length_) * kParts);
  if (!(sum.squared_slopes > 0.0F && sum.magnitudes > 0.0F)) return wave;
  wave.hz = sum.slopes / sum.magnitudes * rate_hz_ / (2.0F * math::kPi);
  wave.fill = sum.slopes / math::sqrt(sum.squared_slopes * static_cast<float>(part_length_) * kParts);
  wave.fibrillating =
      wave.hz >= kSlowestHz && wave.hz <= kFastestHz && wave.fill >= kLeastFill && leakage(wave.hz) <= kMostLeakage;
  return wave;
}

float VfDetector::leakage(float hz) const {
  const auto lag = static_cast<std::size_t>(math::round_to_int(0.5F * rate_hz_ / hz));
  float left = 0.0F;
  float whole = 0.0F;
  for (std::size_t age = lag; age < kParts * static_cast<std::size_t>(part_length_); ++age) {
    left += math::abs(band_.newest(age) + band_.newest(age - lag));
    whole += math::abs(band_.newest(age)) + math::abs(band_.newest(age - lag));
  }
  return left / whole;
}

VfDetector::Wave VfDetector::wave_at(std::int64_t sample) const {
  const std::int64_t center = position_ - 1 - sample / static_cast<std::int64_t>(decimator_.factor());
  const std::int64_t reach = 2 * part_length_ / 5;  // 0.1 s
  const std::int64_t end = std::min(center + reach + 1, static_cast<std::int64_t>(band_.size()));
  float height = 0.0F;
  float step = 0.0F;
  float later = math::kNan;
  for (std::int64_t age = std::max<std::int64_t>(0, center - reach); age < end; ++age) {
    const float value = band_.newest(static_cast<std::size_t>(age));
    height = std::max(height, math::abs(value));
    step = std::max(step, math::abs(value - later));
    later = value;
  }
  return {height, height > 0.0F ? step / height : math::kNan};
}

}  // namespace wbs::ecg
