#include "wbs/care/alarm_periodicity.hpp"

#include <algorithm>

namespace wbs::care {
namespace {

constexpr float kMemorySeconds = 1.0F;
constexpr float kShortestSeconds = 0.15F;
constexpr float kLongestSeconds = 0.5F;
constexpr float kLeastAutocorrelation = 0.6F;
constexpr float kLeastPower = 1e-30F;  // a flat line must not decay into denormals

}  // namespace

void PeriodicityMeter::configure(float rate_hz) {
  *this = {};
  decimator_.configure(rate_hz, kWorkingRateHz);
  rate_hz_ = rate_hz / static_cast<float>(decimator_.factor());
  lags_ = static_cast<std::size_t>(math::floor_to_int(kLongestSeconds * rate_hz_)) + 2;
  keep_ = 1.0F - 1.0F / (kMemorySeconds * rate_hz_);
  values_.fill(math::kNan);
}

void PeriodicityMeter::push(const float* samples, std::size_t count) {
  std::array<float, 17> means;
  while (count > 0) {
    const std::size_t taken = std::min(count, (means.size() - 1) * decimator_.factor());
    const std::size_t ready = decimator_.push(samples, taken, means.data());
    for (std::size_t i = 0; i < ready; ++i) step(means[i]);
    samples += taken;
    count -= taken;
  }
}

void PeriodicityMeter::step(float value) {
  // A slope over several steps is smooth enough for whole lags to find a period that lies between them.
  const float rise = (value - values_[1]) + (values_[0] - values_[2]);
  values_ = {value, values_[0], values_[1]};
  const float slope = math::is_sample(rise) ? rise : 0.0F;
  // Each slope is stored twice, so that the latest always lie in a row and none has to move.
  newest_ = (newest_ == 0 ? lags_ : newest_) - 1;
  slopes_[newest_] = slopes_[newest_ + lags_] = slope;
  const float* past = &slopes_[newest_];
  const float keep = keep_;
  for (std::size_t lag = 0; lag < lags_; ++lag) products_[lag] = keep * products_[lag] + slope * past[lag];
  if (products_[0] > 0.0F && products_[0] < kLeastPower) products_.fill(0.0F);
}

// The first peak that is high enough is the period. The later ones are its multiples.
float PeriodicityMeter::bpm() const {
  for (std::size_t lag = 2; lag + 1 < lags_; ++lag) {
    const float* at = &products_[lag];
    if (!(at[0] > at[-1] && at[0] >= at[1] && at[0] > kLeastAutocorrelation * products_[0])) continue;
    const float seconds = (static_cast<float>(lag) + math::vertex_offset(at[-1], at[0], at[1])) / rate_hz_;
    return seconds >= kShortestSeconds ? 60.0F / seconds : math::kNan;
  }
  return math::kNan;
}

}  // namespace wbs::care
