// A board's accelerometer, as the motion detectors take it.
#pragma once

#include "wbs/device/board.hpp"
#include "wbs/dsp/math.hpp"

namespace wbs::device {

inline float scaled(std::int32_t counts, float unit) {
  return counts == kNoSample ? math::kNan : unit * static_cast<float>(counts);
}

// Writes three values in g.
inline void read_acceleration(Board& board, float* frame) {
  frame[0] = scaled(board.read(Input::kAccX), 0.001F);
  frame[1] = scaled(board.read(Input::kAccY), 0.001F);
  frame[2] = scaled(board.read(Input::kAccZ), 0.001F);
}

}  // namespace wbs::device
