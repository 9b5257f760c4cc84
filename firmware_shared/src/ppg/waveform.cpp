#include "wbs/ppg/waveform.hpp"

namespace wbs::ppg {
namespace {

// The outputs are the inner loop and the stride is a constant, so that this vectorizes.
template <std::size_t Stride>
void smooth(const float* inputs, const float* weights, std::size_t reach, float* outputs, std::size_t count) {
  for (std::size_t k = 0; k < count; ++k) outputs[k] = weights[0] * inputs[Stride * k + reach];
  for (std::size_t i = 1; i <= reach; ++i) {
    const float weight = weights[i];
    const float* before = inputs + reach - i;
    const float* after = inputs + reach + i;
    for (std::size_t k = 0; k < count; ++k) outputs[k] += weight * (before[Stride * k] + after[Stride * k]);
  }
}

}  // namespace

void Waveform::configure(float input_hz) {
  constexpr float kHalfWidthSeconds = 0.06F;
  stride_ = input_hz >= 2.0F * kWorkingRateHz ? 2 : 1;
  rate_hz_ = input_hz / static_cast<float>(stride_);
  const float half_width = kHalfWidthSeconds * input_hz;
  reach_ = static_cast<std::size_t>(math::floor_to_int(0.999F * half_width));  // leaves out a tap whose weight is zero
  float sum = 0.0F;
  for (std::size_t i = 0; i <= reach_; ++i) {
    weights_[i] = 1.0F + math::cos_turns(0.5F * static_cast<float>(i) / half_width);
    sum += (i == 0 ? 1.0F : 2.0F) * weights_[i];
  }
  for (std::size_t i = 0; i <= reach_; ++i) weights_[i] /= sum;
}

void Waveform::start(std::int64_t input, float value) {
  first_ = stride_ == 1 ? input : (input + 1) / 2;
  last_ = first_ - 1;
  filled_ = reach_ - static_cast<std::size_t>(first_ * stride_ - input);
  std::fill_n(inputs_.begin(), filled_, value);
}

void Waveform::push(const float* values, std::size_t count) {
  std::copy_n(values, count, inputs_.data() + filled_);
  filled_ += count;
  if (filled_ <= 2 * reach_) return;
  const std::size_t made = stride_ == 1 ? filled_ - 2 * reach_ : (filled_ - 2 * reach_ + 1) / 2;
  std::array<float, kBatch> smoothed;
  (stride_ == 1 ? smooth<1> : smooth<2>)(inputs_.data(), weights_.data(), reach_, smoothed.data(), made);
  for (std::size_t k = 0; k < made; ++k) values_[slot(++last_)] = smoothed[k];
  const std::size_t used = made * static_cast<std::size_t>(stride_);
  std::copy(inputs_.data() + used, inputs_.data() + filled_, inputs_.data());
  filled_ -= used;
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
