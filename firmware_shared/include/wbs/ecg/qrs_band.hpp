// First part of the beat detector: the linear-phase QRS band of an unbroken segment of ECG, and its peaks.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/sliding_block.hpp"
#include "wbs/dsp/status.hpp"
#include "wbs/ecg/qrs_candidate.hpp"

namespace wbs::ecg {

// The decimated rate is at least this, where the input allows, and below twice this.
inline constexpr int kQrsWorkingRateHz = 110;

// Decimated samples handled at once. Long blocks change no result, and bring in shortcuts that pay only with vectors.
inline constexpr bool kLongQrsBlocks = kMaxRateHz > 1000;
inline constexpr std::size_t kQrsBlock = kLongQrsBlocks ? 256 : 16;

// Rounds a hair past the half, so that a common rate does not sit on the edge between two counts.
inline std::int32_t whole_samples(float seconds, float rate_hz) {
  return math::floor_to_int(seconds * rate_hz + 0.51F);
}

//   smooth = the input under the middle 34 ms of a 50 ms Hann window, which takes out mains hum
//   band(t) = smooth(t) - (smooth(t - 17 ms) + smooth(t + 17 ms)) / 2, which peaks near 20 Hz
// A peak is the largest |band| within 100 ms either way. Positions count decimated samples, without filter delay.
class QrsBand {
 public:
  // Peaks are at least six samples apart, and one more place is written than is used.
  using Peaks = std::array<QrsPeak, kQrsBlock / 6 + 2>;

  void configure(float rate_hz);

  // Begins a segment at `position`, as if `level` had always been there.
  void start(std::int64_t position, float level);

  // Takes up to kQrsBlock samples, writes the peaks that they make known, and returns their number.
  std::size_t push(const float* samples, std::size_t count, Peaks& peaks);

  // Every peak up to here has been given.
  [[nodiscard]] std::int64_t known_through() const { return end_ - 1 - lookahead(); }

  // How many samples after a peak must be pushed before it is given.
  [[nodiscard]] std::int32_t lookahead() const { return reach() + 2 * lag_; }

  // For a candidate that holds a peak of the last push. Fills in all but the time and the odds, and returns the main
  // lobe's offset from the peak. Of two lobes of similar height it takes that with the sign of `polarity`, so that
  // beats do not hop between their R and S waves.
  float describe(QrsCandidate& candidate, float polarity) const;

 private:
  static constexpr std::size_t kMaxLag = 17 * 2 * kQrsWorkingRateHz / 1000 + 1;
  static constexpr std::size_t kMaxReach = 140 * 2 * kQrsWorkingRateHz / 1000 + 4;

  // How far describe() reads the band to either side of a peak; it reads the smoothed signal 17 ms further.
  [[nodiscard]] std::int32_t reach() const { return far_ + 3; }

  [[nodiscard]] const float* band_at(std::int64_t position) const {
    return band_.end() + static_cast<std::ptrdiff_t>(position - end_) + 2 * static_cast<std::ptrdiff_t>(lag_);
  }

  void filter(const float* samples, std::size_t count);
  std::size_t hop_to_peaks(Peaks& peaks);
  void measure(QrsPeak& peak) const;

  float rate_hz_ = 0.0F;
  std::int32_t lag_ = 0;   // 17 ms
  std::int32_t near_ = 0;  // 50 ms
  std::int32_t span_ = 0;  // 100 ms
  std::int32_t far_ = 0;   // 140 ms
  std::array<float, kMaxLag + 1> hann_{};

  std::int64_t end_ = 0;
  std::int64_t unsearched_ = 0;
  dsp::SlidingBlock<2 * kMaxLag, kQrsBlock> input_;
  dsp::SlidingBlock<2 * kMaxReach + 2 * kMaxLag, kQrsBlock> smooth_;
  dsp::SlidingBlock<2 * kMaxReach, kQrsBlock> band_;
};

}  // namespace wbs::ecg
