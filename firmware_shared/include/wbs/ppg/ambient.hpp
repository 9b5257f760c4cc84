// Takes room light out of a PPG (Asada et al. 2003).
#pragma once

#include "wbs/dsp/stage.hpp"
#include "wbs/ppg/generated/ppg.hpp"

namespace wbs::ppg {

// `lit` is read with the LED on and `dark` with it off, as close together as the hardware allows. There is no state.
// The result may be negative, and is NaN if either is missing.
inline float subtract_ambient(float lit, float dark) {
  return math::is_sample(lit) && math::is_sample(dark) ? lit - dark : math::kNan;
}

class AmbientSubtractor : public Stage<AmbientConfig, Block> {
 public:
  static Status configure(const AmbientConfig& /*config*/) { return Status::kOk; }

  static void push(const float* lit, const float* dark, std::size_t count, Sink<Block> sink) {
    send_blocks(count, sink, [&](std::size_t first, std::size_t taken, float* out) {
      for (std::size_t i = 0; i < taken; ++i) out[i] = subtract_ambient(lit[first + i], dark[first + i]);
    });
  }
};

}  // namespace wbs::ppg
