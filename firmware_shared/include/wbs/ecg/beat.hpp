// What a QRS detector reports.
#pragma once

#include "wbs/dsp/instant.hpp"

namespace wbs::ecg {

inline constexpr float kLowestRateHz = 50.0F;

struct Beat {
  Instant time;    // of the complex's main peak
  float interval;  // seconds since the previous beat; NaN for the first and across a gap
  float quality;   // from 0 to 1; trust it from 0.5
  bool unusual;    // its shape is not the usual beat's, as with a ventricular beat
};

}  // namespace wbs::ecg
