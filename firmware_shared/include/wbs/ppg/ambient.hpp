// Takes room light out of a PPG (Asada et al. 2003).
#pragma once

#include "wbs/dsp/math.hpp"

namespace wbs::ppg {

// `lit` is read with the LED on and `dark` with it off, as close together as the hardware allows. There is no state.
// The result may be negative, and is NaN if either is missing.
inline float subtract_ambient(float lit, float dark) {
  return math::is_sample(lit) && math::is_sample(dark) ? lit - dark : math::kNan;
}

}  // namespace wbs::ppg
