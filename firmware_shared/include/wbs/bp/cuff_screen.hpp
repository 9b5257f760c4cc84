// Tells a deflation's heartbeats from what a moving arm adds.
#pragma once

#include <cstddef>

#include "wbs/bp/cuff_beats.hpp"

namespace wbs::bp {

inline constexpr std::size_t kMostCuffBeats = 160;

// Sets `calm` and `used` in at most kMostCuffBeats beats, given in order of time, and sets `fitted` to NaN.
//
// A movement can outlast any median, but it seldom keeps size, rhythm and baseline for several beats. The beats that do
// trace a rough envelope, and the others are used only if they lie near it.
void screen_cuff_beats(CuffBeat* beats, std::size_t count);

}  // namespace wbs::bp
