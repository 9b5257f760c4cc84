// Nlms as a stage.
#pragma once

#include <cstddef>

#include "wbs/dsp/nlms.hpp"
#include "wbs/dsp/stage.hpp"

namespace wbs::dsp {

// A weight takes 20 bytes. WBS_NLMS_MAX_WEIGHTS of wbs/c/common.h is the same number.
inline constexpr std::size_t kMostNlmsWeights = kMaxRateHz > 1000 ? 1024 : 128;

class NoiseCanceler : public Stage<NlmsConfig, Block> {
 public:
  Status configure(const NlmsConfig& config) {
    references_ = config.references;
    return nlms_.configure(config);
  }

  void push(const float* signal, const float* references, std::size_t count, Sink<Block> sink);

 private:
  Nlms<kMostNlmsWeights> nlms_;  // first, so that a caller who aligns the object aligns the weights
  std::size_t references_ = 0;
};

}  // namespace wbs::dsp
