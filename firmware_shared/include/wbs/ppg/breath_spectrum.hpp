// The rhythm that the pulse's trough, amplitude and interval have in common.
#pragma once

#include <array>
#include <cstddef>

#include "wbs/dsp/fft.hpp"
#include "wbs/dsp/ring_buffer.hpp"

namespace wbs::ppg {

enum BreathTrace : std::uint8_t { kTroughTrace, kAmplitudeTrace, kIntervalTrace, kBreathTraces };

// About two a second. The traces are missing together.
using BreathPoint = std::array<float, kBreathTraces>;
inline constexpr BreathPoint kNoBreathPoint{math::kNan, math::kNan, math::kNan};

inline constexpr std::size_t kBreathWindow = 120;
using BreathHistory = dsp::RingBuffer<BreathPoint, kBreathWindow>;

// The rate is the peak of the product of the three spectra, each scaled to a sum of one. Each trace has rhythms of its
// own, such as the 6 a minute of blood pressure in the interval, so two must agree: the quality follows the second
// highest share of power within 2 a minute of the peak. There is no rate if over a quarter of the window is missing.
// That wave of blood pressure can reach all three, so a rate below 7 a minute is given only if it stands alone, and is
// never trusted. A breath is no sine, so a peak yields to one at half its rate that has half its power.
class BreathSpectrum {
 public:
  struct Peak {
    float per_min = math::kNan;
    float quality = 0.0F;
  };

  void configure(float points_hz);

  // The history must be full.
  Peak find_peak(const BreathHistory& history);

 private:
  static constexpr std::size_t kSize = 128;
  static constexpr std::size_t kBins = kSize / 2;

  struct Rhythm {
    float per_min = math::kNan;
    float agreement = 0.0F;
  };

  // Forgets the bins below `lowest`, and scales the rest to a sum of one.
  Rhythm strongest(std::size_t lowest, std::size_t highest);
  void take_spectrum(const BreathHistory& history, std::size_t trace, std::size_t highest);
  [[nodiscard]] float product(std::size_t bin) const;
  [[nodiscard]] float agreement(std::size_t bin) const;

  dsp::RealFft<kSize> fft_;
  std::array<std::array<float, kBins>, kBreathTraces> shares_{};
  std::array<float, kBreathWindow / 2> taper_{};  // its first half
  float bin_per_min_ = 1.0F;
};

}  // namespace wbs::ppg
