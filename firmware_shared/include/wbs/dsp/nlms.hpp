// Adaptive noise canceling (Widrow et al. 1975) with the normalized least-mean-squares rule.
#pragma once

#include <array>
#include <cstddef>

#include "wbs/dsp/lanes.hpp"
#include "wbs/dsp/math.hpp"
#include "wbs/dsp/status.hpp"

namespace wbs::dsp {

struct NlmsConfig {
  std::size_t references = 1;
  std::size_t taps = 16;          // per reference
  float mu = 0.05F;               // step size, from 0 to below 2
  float regularization = 1e-12F;  // in squared units of the reference; above 0
};

// With x the latest `taps` samples of every reference:
//   e = signal - w.x,   w += mu e x / (regularization + x.x)
// x.x is summed afresh for each sample, since a running sum drifts. Three multiplications per weight and sample;
// 12 bytes per weight, of which there are taps * references.
template <std::size_t MaxWeights>
class Nlms {
 public:
  Status configure(const NlmsConfig& config) {
    if (config.references == 0 || config.taps == 0 || !(config.mu >= 0.0F && config.mu < 2.0F) ||
        !(config.regularization > 0.0F)) {
      return Status::kBadParameter;
    }
    if (config.taps > MaxWeights / config.references) return Status::kOverCapacity;
    config_ = config;
    count_ = config.taps * config.references;
    restart();
    return Status::kOk;
  }

  // Forgets the weights and the references' past.
  void restart() {
    weights_.fill(0.0F);
    history_.fill(0.0F);
    newest_ = 0;
    samples_until_whole_ = 0;
  }

  // Returns e. `references` holds one sample of each. A missing signal gives NaN. A missing reference counts as 0.
  // Either way the weights rest until the missing sample has left the filter.
  float step(float signal, const float* references) {
    return step(signal, references, config_.mu, config_.regularization);
  }

  // The same, for a caller that steers the adaptation.
  float step(float signal, const float* references, float mu, float regularization) {
    const float* x = remember(references);
    if (!math::is_sample(signal)) return math::kNan;
    const float error = signal - dot(weights_.data(), x, count_);
    if (!math::is_finite(error)) {
      weights_.fill(0.0F);
      return signal;
    }
    if (samples_until_whole_ == 0) {
      const float gain = error * (mu / (regularization + dot(x, x, count_)));
      for (std::size_t i = 0; i < count_; ++i) weights_[i] += gain * x[i];
    }
    return error;
  }

 private:
  // Each sample is stored twice, a window apart, so that the window is always contiguous.
  const float* remember(const float* references) {
    newest_ = (newest_ == 0 ? count_ : newest_) - config_.references;
    if (samples_until_whole_ > 0) --samples_until_whole_;
    for (std::size_t i = 0; i < config_.references; ++i) {
      const bool present = math::is_sample(references[i]);
      if (!present) samples_until_whole_ = config_.taps;
      history_[newest_ + i] = history_[newest_ + count_ + i] = present ? references[i] : 0.0F;
    }
    return &history_[newest_];
  }

  NlmsConfig config_;
  std::size_t count_ = 0;
  std::size_t newest_ = 0;
  std::size_t samples_until_whole_ = 0;
  std::array<float, MaxWeights> weights_{};
  std::array<float, 2 * MaxWeights> history_{};
};

}  // namespace wbs::dsp
