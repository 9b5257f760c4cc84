// QRS detection for one lead, in any unit and either polarity.
#pragma once

#include <cstddef>
#include <cstdint>

#include "wbs/dsp/decimator.hpp"
#include "wbs/dsp/sliding_block.hpp"
#include "wbs/dsp/stage.hpp"
#include "wbs/ecg/beat_selector.hpp"
#include "wbs/ecg/gap_detector.hpp"
#include "wbs/ecg/generated/ecg.hpp"
#include "wbs/ecg/qrs_band.hpp"

namespace wbs::ecg {

class EcgHistory;

// Samples from the newest sample back to the earliest lobe of a peak that is still to come, with room for rounding.
constexpr std::size_t qrs_raw_past(std::size_t rate_hz) {
  return rate_hz * 26 / 100 + 9 * (rate_hz / kQrsWorkingRateHz + 1);
}

// Beats come in order, at least 0.2 s apart. A clear beat comes within 0.5 s and a doubtful one within 2 s. Those of
// the learning period, the first 1.7 s and the same after a gap of 1.5 s, come at its end. See GapDetector for gaps.
// The state takes under 4 KiB when kMaxRateHz is 500.
class BeatDetector : public Stage<BeatConfig, Beat> {
 public:
  // `leniency` adds to a doubtful candidate's log odds, for a caller that weeds out false beats itself.
  Status configure(const BeatConfig& config, float leniency = 0.0F);

  void push(const float* samples, std::size_t count, Sink<Beat> sink);
  // Also hands on the samples' means at the working rate, so that no caller need take them again.
  void push(const float* samples, std::size_t count, Sink<Beat> sink, EcgHistory* history);

  // Reports the last beats. Configure again before further samples.
  void flush(Sink<Beat> sink);

  // Every beat before this sample has been reported. It lies at most 2.1 s back, and in a clean signal 0.5 s.
  [[nodiscard]] std::int64_t settled() const;

 private:
  static constexpr std::size_t kRawBlock = 4 * kQrsBlock;

  void follow(float* means, std::size_t count, Sink<Beat> sink);
  void search(const float* means, std::size_t count, Sink<Beat> sink);
  void end_segment(Sink<Beat> sink);
  [[nodiscard]] bool is_flicker(std::int64_t peak) const;
  [[nodiscard]] Instant refine(Instant estimate, float sign) const;

  float rate_hz_ = 0.0F;
  float working_rate_hz_ = 0.0F;
  std::int32_t refine_reach_ = 0;   // in samples
  std::int32_t flicker_reach_ = 0;  // in decimated samples
  std::int64_t raw_end_ = 0;
  std::int64_t position_ = 0;
  std::int64_t segment_start_ = 0;
  dsp::SlidingBlock<qrs_raw_past(kMaxRateHz), kRawBlock> raw_;
  dsp::Decimator decimator_;
  GapDetector gaps_;
  QrsBand band_;
  BeatSelector selector_;
};

static_assert(kMaxRateHz > 500 || sizeof(BeatDetector) <= 4096);

}  // namespace wbs::ecg
