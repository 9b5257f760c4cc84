// What one window says about each possible heart rate: spectra of the PPG, with and without what motion explains.
#pragma once

#include <array>
#include <cstddef>

#include "wbs/dsp/cholesky.hpp"
#include "wbs/dsp/fft.hpp"
#include "wbs/ppg/generated/ppg.hpp"
#include "wbs/ppg/heart_rate_slopes.hpp"

namespace wbs::ppg::heart_rate {

using Fft = dsp::RealFft<512>;
inline constexpr float kBinBpm = 1.875F;
inline constexpr std::size_t kFirstBin = 14;  // 26 bpm
inline constexpr std::size_t kRates = 117;    // up to 244 bpm
using PerRate = std::array<float, kRates>;

// Smooths a value over windows. The memory goes to 0 rather than into denormals.
inline float smooth(float& memory, float value, float gain) {
  constexpr float kNegligibleMemory = 1e-15F;
  memory += gain * (value - memory);
  if (math::abs(memory) < kNegligibleMemory) memory = 0.0F;
  return memory;
}

// Spectra are amplitudes by FFT bin, relative to their highest peak among the possible rates, and at most 2.
struct SpectralFeatures {
  using Full = std::array<float, Fft::kBins>;
  using Band = std::array<float, kFirstBin + kRates>;

  Full raw{};
  Full clean{};                 // less the motion as it has coupled over the last 10 s or so, channels summed
  Full motion{};                // it fades out below 0.02 g
  Band short_term{};            // less the best fit of the motion to this window alone, channels summed
  Band whitened{};              // the same with the channels decorrelated, which plays down an artifact that they share
  Band late{};                  // `clean` for the last 4 s
  Band smoothed{};              // `raw`, smoothed over windows
  float intensity = 0.0F;       // of the motion, from 0 to 1
  float mean_intensity = 0.0F;  // smoothed over windows
  float residual = 0.0F;        // share of the PPG's power that motion does not explain
  float flatness = 0.0F;        // mean of `clean` over the possible rates
};

class FeatureExtractor {
 public:
  void configure(std::size_t ppg_channels, std::size_t motion_channels);

  // Fills `features`, which must be fresh, and returns the share of the window in which the best PPG channel has a
  // signal. If that is below half, it returns 0 and changes nothing.
  float extract(const Slopes* ppg, const Slopes* motion, SpectralFeatures& features);

  static constexpr std::size_t kLags = 4;
  static constexpr std::size_t kMaxTerms = kLags * kMostMotionChannels;
  using Terms = std::array<float, kMaxTerms>;

 private:
  struct Cleaned;

  void remove_motion(const Slopes* motion, Cleaned& waves, SpectralFeatures& features);
  void take_spectra(Cleaned& waves, SpectralFeatures& features);

  Fft fft_;
  std::size_t ppg_channels_ = 0;
  std::size_t motion_channels_ = 0;
  // The normal equations, smoothed over windows.
  dsp::Triangle<kMaxTerms> gram_{};
  std::array<Terms, kMostPpgChannels> cross_{};
  SpectralFeatures::Band smoothed_{};
  float mean_intensity_ = 0.0F;
};

}  // namespace wbs::ppg::heart_rate
