#include "wbs/hrv/normal_intervals.hpp"

#include <algorithm>
#include <array>

#include "wbs/dsp/generated/common.hpp"
#include "wbs/dsp/statistics.hpp"

namespace wbs::hrv {
namespace {

constexpr float kShortestNnSeconds = 0.25F;  // 240 bpm
constexpr float kLongestNnSeconds = 2.5F;    // 24 bpm

// How far a normal interval may lie from the local median.
constexpr float kToleranceMads = 5.0F;    // median absolute deviations
constexpr float kLeastTolerance = 0.12F;  // shares of the median
constexpr float kMostTolerance = 0.3F;

}  // namespace

void NormalIntervals::push(Instant time, float interval, float quality, bool is_classified, Sink<Interval> sink) {
  is_classified_ = is_classified;
  const bool trusted = quality >= kTrusted;
  const bool usable = trusted && trusted_before_ && interval >= kShortestNnSeconds && interval <= kLongestNnSeconds;
  trusted_before_ = trusted;
  around_.push({time, usable ? interval : math::kNan});
  if (++undecided_ > kSide) decide(sink);
}

void NormalIntervals::flush(Sink<Interval> sink) {
  while (undecided_ > 0) decide(sink);
}

void NormalIntervals::decide(Sink<Interval> sink) {
  const Interval interval = around_.newest(--undecided_);
  bool normal = false;
  bool premature = false;
  if (math::is_finite(interval.seconds)) {
    std::array<float, 2 * kSide + 1> values{};
    std::size_t count = 0;
    for (std::size_t age = 0; age < std::min(around_.size(), undecided_ + kSide + 1); ++age) {
      if (math::is_finite(around_.newest(age).seconds)) values[count++] = around_.newest(age).seconds;
    }
    const float median = dsp::median(values.data(), count);
    for (std::size_t i = 0; i < count; ++i) values[i] = math::abs(values[i] - median);
    const float limit =
        std::clamp(kToleranceMads * dsp::median(values.data(), count),
                   (is_classified_ ? kMostTolerance : kLeastTolerance) * median, kMostTolerance * median);
    premature = interval.seconds < median - limit;
    normal = !premature && !premature_before_ && interval.seconds <= median + limit;
  }
  premature_before_ = premature;
  sink({interval.end, normal ? interval.seconds : math::kNan});
}

}  // namespace wbs::hrv
