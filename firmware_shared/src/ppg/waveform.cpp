#include "wbs/ppg/waveform.hpp"

namespace wbs::ppg {

void Waveform::configure(float working_rate_hz) {
  constexpr float kHalfWidthSeconds = 0.06F;
  rate_hz_ = working_rate_hz;
  const float half_width = kHalfWidthSeconds * rate_hz_;
  const std::int32_t reach = math::floor_to_int(0.999F * half_width);  // leaves out a tap whose weight is zero
  taps_ = 2 * static_cast<std::size_t>(reach) + 1;
  float sum = 0.0F;
  for (std::size_t i = 0; i < taps_; ++i) {
    weights_[i] = 1.0F + math::cos_turns(0.5F * (static_cast<float>(i) - static_cast<float>(reach)) / half_width);
    sum += weights_[i];
  }
  for (std::size_t i = 0; i < taps_; ++i) weights_[i] /= sum;
}

void Waveform::start(std::int64_t index, float value) {
  recent_.fill(0.0F);
  place_ = 0;
  offset_ = value;
  first_ = index;
  last_ = index - 1 - static_cast<std::int64_t>(taps_ / 2);
}

std::int32_t Waveform::longest_flat(std::int64_t from, std::int64_t to) const {
  std::int32_t longest = 0;
  std::int32_t length = 0;
  for (std::int64_t index = from; index < to; ++index) {
    length = (*this)[index + 1] == (*this)[index] ? length + 1 : 0;
    longest = std::max(longest, length);
  }
  return longest;
}

}  // namespace wbs::ppg
