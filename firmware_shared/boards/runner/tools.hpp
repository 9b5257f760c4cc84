// The parts of the core that are no stage, in a stage's shape.
#pragma once

#include "../stage_entry.hpp"
#include "wbs/dsp/fft.hpp"
#include "wbs/ppg/ambient.hpp"

namespace wbs::stages {

// The power spectrum of each block of 256 samples, and the elementary functions of each sample.
struct Tools : Stage<None, Block> {
  using Fft = dsp::RealFft<256>;

  Status configure(None /*config*/) {
    fft.configure();
    return Status::kOk;
  }

  Fft fft;
  std::array<float, 256> samples{};
  std::array<float, Fft::kBins> power{};
  std::size_t filled = 0;
  float last = 1.0F;
};

struct RealFftEntry : Entry<Tools> {
  static constexpr const char* kName = "real_fft";

  static void push(Tools& it, const Frames* signals, std::size_t count, Sink<Block> sink) {
    for (std::size_t i = 0; i < count; ++i) {
      it.samples[it.filled++] = signals[0].samples[i];
      if (it.filled < it.samples.size()) continue;
      it.filled = 0;
      it.power.fill(0.0F);
      it.fft.add_power(
          it.samples.size(), [&](std::size_t n) { return it.samples[n]; }, it.power.data(), it.power.size());
      sink({it.power.data(), it.power.size()});
    }
  }
};

struct ElementaryFunctionsEntry : Entry<Tools> {
  static constexpr const char* kName = "elementary_functions";

  static void push(Tools& it, const Frames* signals, std::size_t count, Sink<Block> sink) {
    for (std::size_t i = 0; i < count; ++i) {
      const float x = signals[0].samples[i];
      const std::array results{
          math::sin_turns(x), math::cos_turns(x), math::atan2_turns(it.last, x),    math::log(x), math::exp(x),
          math::sqrt(x),      x / it.last,        ppg::subtract_ambient(x, it.last)};
      sink({results.data(), results.size()});
      it.last = x;
    }
  }
};

}  // namespace wbs::stages
