#include "wbs/ecg/ecg_history.hpp"

#include <algorithm>

#include "wbs/ecg/qrs_band.hpp"

namespace wbs::ecg {

void EcgHistory::configure(float rate_hz) {
  decimator_.configure(rate_hz, kQrsWorkingRateHz);
  next_ = 0;
  count_ = 0;
  step_ = rate_hz / (static_cast<float>(decimator_.factor()) * kGridHz);
}

void EcgHistory::push(const float* samples, std::size_t count) {
  while (count > 0) {
    // So many samples complete no more runs than there is room for, whatever has come of the first.
    const std::size_t taken = std::min(count, (kCapacity - next_) * decimator_.factor());
    const std::size_t made = decimator_.push(samples, taken, means_.data() + next_);
    next_ = (next_ + made) % kCapacity;
    count_ += static_cast<std::int64_t>(made);
    samples += taken;
    count -= taken;
  }
}

void EcgHistory::read(Instant origin, float first, std::size_t count, float* out) const {
  const auto factor = static_cast<std::int64_t>(decimator_.factor());
  const std::int64_t run = origin.sample / factor;
  const float place = samples_between(decimator_.input_time(run), origin) / static_cast<float>(factor);
  const Instant start = instant_at(run, place + step_ * first);
  const std::int64_t oldest = std::max<std::int64_t>(0, count_ - static_cast<std::int64_t>(kCapacity));
  const auto within = [&](std::int64_t mean) { return static_cast<std::int32_t>(std::clamp<std::int64_t>(mean - start.sample, -1, kCapacity + 1)); };
  const std::int32_t lowest = within(oldest);
  const std::int32_t end = within(count_) - 1;
  const auto capacity = static_cast<std::int32_t>(kCapacity);
  const std::int32_t base = static_cast<std::int32_t>(next_) - (end + 1);
  const float* means = means_.data();
  const auto mean = [&](std::int32_t i) { return means[base + i + (base + i < 0 ? capacity : 0)]; };
  for (std::size_t i = 0; i < count; ++i) {
    const float position = start.fraction + step_ * static_cast<float>(static_cast<std::int32_t>(i));
    const auto whole = static_cast<std::int32_t>(position);
    if (whole < lowest || whole >= end || end == capacity) {
      out[i] = math::kNan;
      continue;
    }
    const float left = mean(whole);
    out[i] = left + (position - static_cast<float>(whole)) * (mean(whole + 1) - left);
  }
}

}  // namespace wbs::ecg
