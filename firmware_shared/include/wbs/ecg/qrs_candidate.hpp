// A deflection that may be a QRS complex.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/instant.hpp"

namespace wbs::ecg {

inline constexpr std::size_t kShapePoints = 16;
inline constexpr std::size_t kOutlinePoints = 10;

// Shapes are stored in steps of 1/127, because up to two seconds of candidates wait for a decision.
inline constexpr float kShapeScale = 127.0F;

struct QrsCandidate {
  Instant time;           // of the main lobe, on the full-rate samples
  std::int64_t position;  // of the band's peak, in decimated samples
  float size;             // logarithm of that peak
  float before;           // logarithms of the band's mean magnitude, 50 to 140 ms to either side
  float after;
  float sweep;                                      // logarithm of the smoothed signal's range over 200 ms
  float odds;                                       // logarithm of the odds that it is a beat
  std::array<std::int8_t, kShapePoints> shape;      // the band over 150 ms, of unit length
  std::array<std::int8_t, kOutlinePoints> outline;  // the smoothed signal over 200 ms, main lobe up
  std::int8_t sign;                                 // of the main lobe
};

}  // namespace wbs::ecg
