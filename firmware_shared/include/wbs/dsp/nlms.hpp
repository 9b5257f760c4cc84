// Adaptive noise canceling (Widrow et al. 1975) with the normalized least-mean-squares rule.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <type_traits>

#include "wbs/dsp/dot_then_add.hpp"
#include "wbs/dsp/generated/dsp.hpp"
#include "wbs/dsp/math.hpp"
#include "wbs/dsp/status.hpp"
#include "wbs/dsp/window_sum.hpp"

namespace wbs::dsp {

// With x the latest `taps` samples of every reference:
//   e = signal - w.x,   w += mu e x / (regularization + x.x)
// Taken literally, each sample waits for the update of the one before. So the weights stay one update behind: with
// g x' the update that is still due, w.x becomes w.x + g (x'.x), which is the same but for rounding. x.x and x'.x are
// sliding sums. Two multiplications per weight and sample, and two per reference. There are taps * references weights,
// of 12 bytes each, and a tap takes 8 more.
template <std::size_t MaxWeights, std::size_t MaxTaps = MaxWeights>
class Nlms {
 public:
  Status configure(const NlmsConfig& config) {
    if (const Status status = check(config); status != Status::kOk) return status;
    if (config.taps > MaxTaps || config.taps > MaxWeights / config.references) return Status::kOverCapacity;
    config_ = config;
    count_ = config.taps * config.references;
    restart();
    return Status::kOk;
  }

  // Forgets the weights and the references' past.
  void restart() {
    weights_.fill(0.0F);
    history_.fill(0.0F);
    power_.restart(config_.taps);
    overlap_.restart(config_.taps);
    oldest_ = 0;
    samples_until_whole_ = 0;
    gain_due_ = 0.0F;
  }

  // Returns e. `references` holds one sample of each. A missing signal gives NaN. A missing reference counts as 0.
  // Either way the weights rest until the missing sample has left the filter.
  float step(float signal, const float* references) {
    return step(signal, references, config_.mu, config_.regularization);
  }

  // The same, for a caller that steers the adaptation.
  float step(float signal, const float* references, float mu, float regularization) {
    remember(references, 1);
    return cancel(signal, references, config_.references, mu, regularization);
  }

  // Replaces `count` samples of the signal with what step() would return. It is quicker on a vector processor, which
  // stalls when it loads a sample that was stored just before.
  void clean(float* signal, const float* references, std::size_t count) {
    for (std::size_t i = 0; i < count;) {
      const std::size_t end = i + remember(references + i * config_.references, count - i);
      const std::size_t width = config_.references;
      for (; i < end && width == 1; ++i)
        signal[i] = cancel(signal[i], references + i, One(), config_.mu, config_.regularization);
      for (; i < end; ++i)
        signal[i] = cancel(signal[i], references + i * width, width, config_.mu, config_.regularization);
    }
  }

 private:
  using One = std::integral_constant<std::size_t, 1>;

  // Chasing a smaller error would take the weights into denormals.
  static constexpr float kNegligible = 1e-25F;

  // Puts frames after the window, as many as there is room for and at least one, and returns their number.
  std::size_t remember(const float* references, std::size_t frames) {
    if (oldest_ + count_ + config_.references > history_.size()) {
      for (std::size_t i = 0; i < count_; ++i) history_[i] = history_[oldest_ + i];
      oldest_ = 0;
    }
    const std::size_t end = oldest_ + count_;
    if (frames > 1) frames = std::min(frames, (history_.size() - end) / config_.references);
    for (std::size_t i = 0; i < frames * config_.references; ++i) {
      history_[end + i] = math::is_sample(references[i]) ? references[i] : 0.0F;
    }
    return frames;
  }

  // `width` is the number of references, of the type One if that is known to be 1.
  template <class Width>
  float cancel(float signal, const float* references, Width width, float mu, float regularization) {
    const float* before = &history_[oldest_];
    const float* x = before + width;
    oldest_ += width;

    if (samples_until_whole_ > 0) --samples_until_whole_;
    float squares = 0.0F;
    float products = 0.0F;
    for (std::size_t i = 0, at = count_ - width; i < width; ++i, ++at) {
      if (x[at] != references[i]) samples_until_whole_ = config_.taps;
      squares += x[at] * x[at];
      products += x[at] * before[at];
    }
    const float rate = mu / (regularization + power_.step(squares));

    const float due = gain_due_;
    const float lagging = dot_then_add(weights_.data(), x, due, before, count_);
    const float error = signal - (lagging + due * overlap_.step(products));
    gain_due_ = 0.0F;
    if (!math::is_sample(signal)) return math::kNan;
    if (!math::is_finite(error)) {
      weights_.fill(0.0F);
      return signal;
    }
    if (samples_until_whole_ == 0 && math::abs(error) > kNegligible) gain_due_ = error * rate;
    return error;
  }

  std::array<float, MaxWeights> weights_{};  // first, so that a caller who aligns the object aligns them
  std::array<float, 2 * MaxWeights> history_{};
  NlmsConfig config_;
  std::size_t count_ = 0;
  std::size_t oldest_ = 0;  // where x starts in the history
  std::size_t samples_until_whole_ = 0;
  float gain_due_ = 0.0F;
  WindowSum<MaxTaps> power_;
  WindowSum<MaxTaps> overlap_;
};

}  // namespace wbs::dsp
