// A deflection that may be a QRS complex.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/instant.hpp"

namespace wbs::ecg {

inline constexpr std::size_t kShapePoints = 16;
using Shape = std::array<float, kShapePoints>;

// An outline has fewer points, and repeats the last to fill a shape's vectors.
inline constexpr std::size_t kOutlinePoints = 10;

// Shapes are stored in steps of 1/127, because up to two seconds of candidates wait for a decision.
inline constexpr float kShapeScale = 127.0F;
using PackedShape = std::array<std::int8_t, kShapePoints>;

// The little that is measured of every peak of the QRS band.
struct QrsPeak {
  std::int64_t position;  // in decimated samples
  float size;             // logarithm of its height
  float before;           // logarithms of the band's mean magnitude, 50 to 140 ms to either side
  float after;
  float sign;  // of the peak; in a candidate, of the main lobe
};

struct QrsCandidate : QrsPeak {
  float sweep;          // logarithm of the smoothed signal's range over 200 ms
  float odds;           // logarithm of the odds that it is a beat
  Instant time;         // of the main lobe, on the full-rate samples
  PackedShape shape;    // the band over 150 ms, of unit length
  PackedShape outline;  // the smoothed signal over 200 ms, main lobe up
};

}  // namespace wbs::ecg
