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

void EcgHistory::push(const float* means, std::size_t count) {
  count_ += static_cast<std::int64_t>(count);
  const std::size_t before_wrap = std::min(count, kCapacity - next_);
  std::copy_n(means, before_wrap, means_.data() + next_);
  std::copy_n(means + before_wrap, count - before_wrap, means_.data());
  next_ = (next_ + count) % kCapacity;
}

void EcgHistory::read(Instant origin, float first, std::size_t count, float* out) const {
  const auto factor = static_cast<std::int64_t>(decimator_.factor());
  const std::int64_t run = origin.sample / factor;
  const float place = samples_between(decimator_.input_time(run), origin) / static_cast<float>(factor);
  const Instant start = instant_at(run, place + step_ * first);
  const std::int64_t oldest = std::max<std::int64_t>(0, count_ - static_cast<std::int64_t>(kCapacity));
  const auto within = [&](std::int64_t mean) {
    return static_cast<std::int32_t>(std::clamp<std::int64_t>(mean - start.sample, -1, kCapacity + 1));
  };
  const std::int32_t lowest = within(oldest);
  const std::int32_t end = within(count_) - 1;
  const auto capacity = static_cast<std::int32_t>(kCapacity);
  const std::int32_t base = static_cast<std::int32_t>(next_) - (end + 1);
  const float* means = means_.data();
  const auto mean = [&](std::int32_t i) { return means[base + i + (base + i < 0 ? capacity : 0)]; };
  const float step = step_;
  const auto position_of = [&](std::size_t i) {
    return start.fraction + step * static_cast<float>(static_cast<std::int32_t>(i));
  };
  const auto last = static_cast<std::int32_t>(position_of(count));
  if (lowest <= 0 && last < end && end != capacity && (base >= 0 || base + last + 1 < 0)) {  // all there, in one piece
    const float* piece = means + base + (base < 0 ? capacity : 0);
    for (std::size_t i = 0; i < count; ++i) {
      const float position = position_of(i);
      const auto whole = static_cast<std::int32_t>(position);
      out[i] = piece[whole] + (position - static_cast<float>(whole)) * (piece[whole + 1] - piece[whole]);
    }
    return;
  }
  for (std::size_t i = 0; i < count; ++i) {
    const float position = position_of(i);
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
