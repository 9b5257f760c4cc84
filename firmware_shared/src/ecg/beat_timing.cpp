#include "wbs/ecg/beat_timing.hpp"

#include <algorithm>

#include "../dsp/unrolled.hpp"
#include "qrs_math.hpp"

namespace wbs::ecg {
namespace {

using namespace feature;

constexpr float kShortestTimedInterval = 0.15F;
constexpr float kRatioScale = 3.0F;  // brings the features to about 1
constexpr float kOnTime = 0.13F;     // of the sinus interval; with its scatter added, a beat this near is followed
constexpr float kSinusGain = 0.25F;
constexpr float kSinusCreep = 0.006F;  // a beat, toward intervals that are not on time
constexpr float kPairGain = 0.1F;      // toward the mean of the two intervals around an ectopic beat
constexpr float kScatterGain = 0.05F;
constexpr float kLeastScatter = 0.01F;
constexpr float kMeanBeats = 8.0F;
constexpr float kSlowMeanBeats = 128.0F;
constexpr float kIrregularityBeats = 48.0F;
constexpr float kLargestChange = 0.2F;  // from one interval to the next, so that a few ectopic beats count little
constexpr float kAbruptOnset = -0.2F;
constexpr float kOnsetFading = 0.99F;

float log_interval(float seconds) {
  return rough_log(std::clamp(seconds, kShortestTimedInterval, BeatTiming::kLongestInterval));
}

// For each of `ranks`, the value with that many others before it, found without a branch.
template <std::size_t kCount, std::size_t kRanks>
std::array<float, kRanks> ranked(const std::array<float, kCount>& values,
                                 const std::array<std::int32_t, kRanks>& ranks) {
  std::array<float, kRanks> found;
  found.fill(-math::kInfinity);
  for (const float value : values) {
    std::int32_t below = 0;
    WBS_UNROLLED
    for (std::size_t i = 0; i < kCount; ++i) below += values[i] < value ? 1 : 0;
    for (std::size_t r = 0; r < kRanks; ++r)
      found[r] = std::max(found[r], below <= ranks[r] ? value : -math::kInfinity);
  }
  return found;
}

}  // namespace

float BeatTiming::prematurity(float interval) const {
  return count_ > 0.0F && math::is_finite(interval) ? limited(log_interval(interval) - mean_, 1.0F) : 0.0F;
}

void BeatTiming::add(float interval, bool has_normal_shape, Values& found) {
  const bool is_known = math::is_finite(interval);
  if (is_known && count_ == 0.0F) {
    sinus_ = mean_ = slow_mean_ = this_ = log_interval(interval);
    recent_.fill(sinus_);
  }
  last_ = this_;
  this_ = is_known ? log_interval(interval) : sinus_;
  std::array<float, 8> changes;
  for (std::size_t i = 0; i < changes.size(); ++i) changes[i] = math::abs(recent_[i] - recent_[i + 1]);
  const float step = this_ - last_;
  if (step < kAbruptOnset && this_ - sinus_ < kAbruptOnset) {
    run_onset_ = this_ - sinus_;
  } else {
    run_onset_ = step > -kAbruptOnset || run_onset_ > kAbruptOnset / 2 ? 0.0F : kOnsetFading * run_onset_;
  }

  found[kInterval] = 2.0F * this_ + 0.5F;
  found[kSinusInterval] = 2.0F * sinus_ + 0.5F;
  found[kPrematurity] = kRatioScale * (this_ - sinus_);
  found[kPrematurityInScatters] = limited(0.25F * (this_ - sinus_) / (sinus_scatter_ + kLeastScatter), 2.0F);
  found[kOverLastInterval] = kRatioScale * step;
  const auto [median, upper_quartile] = ranked(recent_, std::array<std::int32_t, 2>{kKept / 2, kKept - 3});
  found[kOverMedian] = kRatioScale * (this_ - median);
  found[kOverUpperQuartile] = kRatioScale * (this_ - upper_quartile);
  found[kOverSlowMean] = kRatioScale * (this_ - slow_mean_);
  found[kLastPrematurity] = kRatioScale * (last_ - sinus_);
  found[kEarlierPrematurity] = kRatioScale * (recent_[1] - sinus_);
  found[kRunOnset] = kRatioScale * run_onset_;
  found[kIrregularity] = 0.5F * rough_log(ranked(changes, std::array<std::int32_t, 1>{3})[0] + kLeastScatter) + 1.5F;
  found[kLastingIrregularity] = irregularity_ * (2.0F / kLargestChange) - 0.5F;
  found[kSinusScatter] = rough_log(sinus_scatter_ + kLeastScatter) + 3.0F;
  found[kNoInterval] = is_known && count_ > 0.0F ? 0.0F : 1.0F;
  if (is_known) follow(this_, has_normal_shape);
  was_normal_ = has_normal_shape;
}

void BeatTiming::follow(float value, bool has_normal_shape) {
  count_ = std::min(count_ + 1.0F, kSlowMeanBeats);
  const float error = value - sinus_;
  if (count_ < kMeanBeats / 2) {
    sinus_ += error / count_;
  } else if (has_normal_shape && was_normal_) {
    const bool is_on_time = math::abs(error) < kOnTime + sinus_scatter_;
    // A slower rate is soon believed, since no ectopic rhythm is slower than the sinus node for long.
    const bool is_slower = error > 0.0F && std::min({value, recent_[0], recent_[1]}) > sinus_ + kOnTime;
    sinus_ += is_on_time || is_slower ? kSinusGain * error : limited(error, kSinusCreep);
    if (is_on_time)
      sinus_scatter_ += kScatterGain * (math::abs(error) + kLeastScatter * kLeastScatter - sinus_scatter_);
  } else if (has_normal_shape) {
    sinus_ += kPairGain * limited(0.5F * (value + recent_[0]) - sinus_, kOnTime);
  } else {
    sinus_ += limited(error, 0.5F * kSinusCreep);
  }
  mean_ += (value - mean_) / std::min(count_, kMeanBeats);
  slow_mean_ += (value - slow_mean_) / count_;
  if (has_normal_shape && was_normal_) {
    const float change = std::clamp(math::abs(value - recent_[0]), kLeastScatter * kLeastScatter, kLargestChange);
    irregularity_ += (change - irregularity_) / std::min(count_, kIrregularityBeats);
  }
  std::copy_backward(recent_.begin(), recent_.end() - 1, recent_.end());
  recent_[0] = value;
}

void BeatTiming::add_next(float interval, Values& found) const {
  const bool is_known = math::is_finite(interval);
  const float next = is_known ? log_interval(interval) : sinus_;
  const float sinus = count_ > 0.0F ? sinus_ : next;
  const float own = count_ > 0.0F ? this_ : next;
  found[kNextOverSinus] = kRatioScale * (next - sinus);
  found[kNextOverThis] = kRatioScale * (next - own);
  found[kCompensation] = kRatioScale * (next + own - 2.0F * sinus);
  found[kNextOverLast] = count_ > 0.0F ? kRatioScale * (next - last_) : 0.0F;
  found[kNoNextInterval] = is_known ? 0.0F : 1.0F;
}

}  // namespace wbs::ecg
