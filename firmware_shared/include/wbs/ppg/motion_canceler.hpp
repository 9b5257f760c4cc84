// Takes out of a PPG what a motion reference explains: Widrow's canceler, as in Asada et al. 2003.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/filter.hpp"
#include "wbs/dsp/nlms.hpp"
#include "wbs/dsp/stage.hpp"
#include "wbs/ppg/generated/ppg.hpp"
#include "wbs/ppg/motion_reference.hpp"

namespace wbs::ppg {

// A chain of all-pass filters stands in for the delay line, so four weights a channel span the same time at any rate.
// They adapt within a few seconds. The PPG itself is never filtered: it keeps its DC level and has no delay.
//
// The correction fades in between once and twice the motion threshold. Below that, the output is the input, since an
// adaptive filter would cancel whatever pulse leaks into a quiet reference. The same goes while the reference is
// missing or the PPG is flat. Motion at the very rate of the heart takes the pulse's fundamental with it.
class MotionCanceler : public Stage<MotionConfig, Block> {
 public:
  Status configure(const MotionConfig& config);

  void push(const float* ppg, const float* reference, std::size_t count, Sink<Block> sink);

  // `reference` holds one sample of each channel. A missing PPG sample gives NaN.
  float step(float ppg, const float* reference);

 private:
  static constexpr std::size_t kTaps = 4;
  static constexpr std::size_t kWeights = kTaps * kMostMotionChannels;

  // Fills taps_, and returns the share of the correction to apply.
  float follow(const float* reference);

  MotionReference reference_;
  std::array<std::array<dsp::Section, kTaps - 1>, kMostMotionChannels> chains_{};
  std::array<float, kWeights> taps_{};
  dsp::Nlms<kWeights, 1> nlms_;
  float period_ = 0.0F;        // seconds
  float power_ = 0.0F;         // of the reference's band
  float anchor_ = math::kNan;  // the PPG's level is anchor_ + baseline_, apart so that raw counts lose no precision
  float baseline_ = 0.0F;
  float swing_ = 0.0F;  // the PPG's mean distance from that level
  float last_ppg_ = math::kNan;
  float flat_seconds_ = 0.0F;
};

}  // namespace wbs::ppg
