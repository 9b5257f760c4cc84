// One beat in one lead: its three segments, and what can be measured without comparing it.
#pragma once

#include <array>
#include <cstddef>

#include "wbs/ecg/ecg_history.hpp"

namespace wbs::ecg {

// Times count from the centroid of the complex's squared slope, which stays put when its tallest lobe changes.
struct BeatSegments {
  std::array<float, 32> qrs{};  // from -120 to 128 ms, less its mean
  std::array<float, 16> p{};    // from -280 to -40 ms, less its trend
  std::array<float, 16> t{};    // from 128 to 368 ms, less its mean
  float width = 0.0F;           // ln of the complex's size over that of its slope
  float spread = 0.0F;          // ln of the time over which its slope is spread
  float skew = 0.0F;            // by how much its bulk comes after its steep part
};

class BeatWaveform {
 public:
  static constexpr float kSecondsAfter = 0.55F;  // that are read
  static constexpr std::ptrdiff_t kMostShift = 2;

  // False if samples are missing in the complex, or it is flat.
  bool read(const EcgHistory& history, Instant time);

  // The complex, moved by some steps of the grid.
  [[nodiscard]] const float* qrs_at(std::ptrdiff_t shift) const {
    return smooth_.data() + kCenter - kQrsBefore + shift;
  }
  [[nodiscard]] BeatSegments segments(std::ptrdiff_t shift) const;

  [[nodiscard]] float offset_seconds() const { return offset_ / kGridHz; }  // of the centroid
  [[nodiscard]] float noise() const;                                        // the mean curvature outside the complex
  [[nodiscard]] float discordance() const;  // from -1 to 1; positive if the T wave points away from the complex

  // Of the sharpest point at the start of the complex, which is a pacing spike that a recorder has blurred if it is
  // much sharper than what follows, and that is large and lasts long.
  struct Onset {
    float sharpness;
    float sequel;
  };
  [[nodiscard]] Onset onset() const;

 private:
  static constexpr std::ptrdiff_t kCenter = 39;
  static constexpr std::ptrdiff_t kQrsBefore = 15;
  static constexpr std::size_t kPoints = 96;

  std::array<float, kPoints> smooth_;
  std::array<float, kPoints> curvature_;  // before smoothing, without its sign
  float offset_ = 0.0F;
};

}  // namespace wbs::ecg
