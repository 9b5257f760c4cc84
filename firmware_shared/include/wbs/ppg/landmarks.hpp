// The foot and the systolic peak around an upstroke.
#pragma once

#include <optional>

#include "wbs/ppg/upstrokes.hpp"
#include "wbs/ppg/waveform.hpp"

namespace wbs::ppg {

// Times are in working samples after the upstroke's index.
struct Landmarks {
  float foot = 0.0F;  // where the steepest tangent meets the level of the trough
  float peak = 0.0F;  // the middle, if it is clipped; the shoulder, if the wave creeps on upward for over 0.35 s
  float amplitude = 0.0F;
};

// Nothing if the rise has no end: a step into saturation, or a pulse cut off by a gap.
std::optional<Landmarks> find_landmarks(const PulseSegment& wave, float sign, const Upstroke& upstroke);

}  // namespace wbs::ppg
