#include "wbs/motion/falls.hpp"

namespace wbs::motion {
namespace {

constexpr float kLeastImpact = 1.4F;  // g
constexpr float kSecondsPerFall = 3.0F;

// An impact is the largest peak from 1 s before it to 1.5 s after it, and the first among equals.
bool has_impact(const falls::Window& window) {
  const float peak = window[falls::kImpact].peak;
  if (peak < kLeastImpact) return false;
  for (std::size_t i = falls::kImpact - 10; i <= falls::kImpact + 15; ++i) {
    if (i < falls::kImpact ? window[i].peak >= peak : window[i].peak > peak) return false;
  }
  return true;
}

// Of the slices from 0.5 s before the impact to 1.2 s after it, two may be missing.
bool has_signal(const falls::Window& window) {
  int missing = 0;
  for (std::size_t i = falls::kImpact - 5; i <= falls::kImpact + 12; ++i) missing += window[i].present() ? 0 : 1;
  return missing <= 2;
}

}  // namespace

Status FallDetector::configure(const FallConfig& config) {
  if (const Status status = check(config); status != Status::kOk) return status;
  rate_hz_ = config.rate_hz;
  network_ = falls::network_for(config.site);
  restart();
  return Status::kOk;
}

void FallDetector::restart() {
  slicer_.configure(rate_hz_);
  window_.clear();
  while (!window_.full()) window_.push({});
  has_fallen_ = false;
}

void FallDetector::push(const float* frames, std::size_t count, Sink<Fall> sink) {
  falls::Slice slice;
  for (std::size_t i = 0; i < count; ++i) {
    if (slicer_.step(frames + 3 * i, slice)) take(slice, sink);
  }
}

void FallDetector::flush(Sink<Fall> sink) {
  for (std::size_t i = 0; i < falls::kImpact; ++i) take({}, sink);
}

void FallDetector::take(const falls::Slice& slice, Sink<Fall> sink) {
  window_.push(slice);
  if (!has_impact(window_) || !has_signal(window_)) return;
  const falls::Slice& impact = window_[falls::kImpact];
  const Instant time = slicer_.time_of(impact);
  if (has_fallen_ && samples_between(last_fall_, time) < kSecondsPerFall * rate_hz_) return;
  const float odds = falls::log_odds(window_, network_);
  if (odds < 0.0F) return;
  has_fallen_ = true;
  last_fall_ = time;
  sink({time, impact.peak, 1.0F / (1.0F + math::exp(-odds))});
}

}  // namespace wbs::motion
