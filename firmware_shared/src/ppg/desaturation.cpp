#include "wbs/ppg/desaturation.hpp"

#include <algorithm>
#include <array>

#include "wbs/dsp/statistics.hpp"

namespace wbs::ppg {
namespace {

constexpr Milliseconds kLongestHold = 30'000;
constexpr Milliseconds kShortestDesaturation = 10'000;
constexpr Milliseconds kLongestDesaturation = 180'000;
constexpr Milliseconds kLevelSpacing = 5'000;
constexpr std::size_t kFewestLevels = 4;

// Whole percents come out of an EDF file's scaling slightly off, and must not fall on the wrong side of a limit.
constexpr float kPercentSlack = 0.02F;

constexpr float kRecoveryPercent = 1.0F;  // hysteresis: an event ends this far above where it starts
constexpr float kHypoxemiaPercent = 90.0F;

}  // namespace

Status DesaturationDetector::configure(const DesaturationConfig& config) {
  if (const Status status = check(config); status != Status::kOk) return status;
  *this = {};
  drop_ = config.drop;
  return Status::kOk;
}

void DesaturationDetector::push(const Spo2Reading& reading, Sink<Desaturation> sink) {
  const Milliseconds time = reading.time.sample;
  const float percent = reading.percent;
  account(time);
  if (time - last_value_time_ > kLongestHold) {
    flush(sink);
    forget_baseline();
  }
  held_ = percent > 0.0F && percent <= 100.0F + kPercentSlack ? percent : math::kNan;
  if (!math::is_finite(held_)) return;
  last_value_time_ = time;

  const float fall = baseline_ - percent;
  if (!event_ && fall >= drop_ - kPercentSlack) event_ = Desaturation{{time}, {time}, baseline_, percent};
  if (event_) {
    event_->nadir = std::min(event_->nadir, percent);
    if (fall > drop_ - kRecoveryPercent + kPercentSlack) {
      if (time - event_->start.sample < kLongestDesaturation) return;
      forget_baseline();
    }
    flush(sink);
  }
  learn(time, percent);
}

void DesaturationDetector::flush(Sink<Desaturation> sink) {
  if (event_ && event_->end.sample - event_->start.sample >= kShortestDesaturation) {
    ++totals_.events;
    sink(*event_);
  }
  event_.reset();
}

DesaturationTotals DesaturationDetector::totals() const {
  constexpr float kHourMs = 3.6e6F;
  DesaturationTotals sums = totals_;
  if (sums.measured_ms > 0)
    sums.index = static_cast<float>(sums.events) * kHourMs / static_cast<float>(sums.measured_ms);
  return sums;
}

void DesaturationDetector::account(Milliseconds time) {
  const Milliseconds span = time - held_since_;
  held_since_ = time;
  if (!math::is_finite(held_) || span < 0 || span > kLongestHold) return;
  totals_.measured_ms += span;
  if (held_ < kHypoxemiaPercent - kPercentSlack) totals_.below_90_ms += span;
  if (event_) event_->end.sample = time;
}

void DesaturationDetector::learn(Milliseconds time, float percent) {
  if (!levels_.empty() && time - learned_at_ < kLevelSpacing) return;
  learned_at_ = time;
  levels_.push(percent);
  if (levels_.size() < kFewestLevels) return;
  std::array<float, kLevels> values{};
  for (std::size_t i = 0; i < levels_.size(); ++i) values[i] = levels_[i];
  baseline_ = dsp::median(values.data(), levels_.size());
}

void DesaturationDetector::forget_baseline() {
  levels_.clear();
  baseline_ = math::kNan;
}

}  // namespace wbs::ppg
