// The wrist monitor's QRS detector (Anliker et al. 2004), a simplified Pan-Tompkins. It fails on noisy signals, as it
// did in the paper's own trial; BeatDetector is the one to use.
#pragma once

#include <cstddef>
#include <cstdint>

#include "wbs/dsp/decimator.hpp"
#include "wbs/dsp/ring_buffer.hpp"
#include "wbs/dsp/stage.hpp"
#include "wbs/ecg/gap_detector.hpp"
#include "wbs/ecg/generated/ecg.hpp"

namespace wbs::ecg {

// energy = the squared slope, summed over 100 ms. A beat is a peak of it that passes 0.4 of the level of recent beats,
// with a dip below 0.16 of that level shortly before. The level starts as the mean of the four 2 s maxima of an 8 s
// learning period, whose beats come at its end. Later beats come within 0.4 s.
//
// The paper leaves the rest open, so these are ours: the 100 ms sum; a peak is the largest energy within 0.2 s either
// way; the dip is sought in the 0.2 s before it; the R wave is the sample farthest from the mean, so either polarity
// works; the level moves an eighth of the way to each beat; learning starts again after a gap or 4 s without a beat;
// and quality falls with the energy between beats.
class AmonDetector : public Stage<BeatConfig, Beat> {
 public:
  Status configure(const BeatConfig& config);
  void push(const float* samples, std::size_t count, Sink<Beat> sink);

  // Reports the last beats. Configure again before further samples.
  void flush(Sink<Beat> sink);

 private:
  struct EnergyPeak {
    Instant time;
    float energy;
    float dip;
  };

  // 0.4 s at the working rate, which is below 220 Hz.
  static constexpr std::size_t kHistory = 96;

  void follow(float mean, Sink<Beat> sink);
  void step(float value, Sink<Beat> sink);
  [[nodiscard]] EnergyPeak describe_peak() const;
  void finish_learning(Sink<Beat> sink);
  void decide(const EnergyPeak& peak, Sink<Beat> sink);
  void end_segment(Sink<Beat> sink);

  float rate_hz_ = 0.0F;
  std::size_t window_ = 0;  // 100 ms
  dsp::Decimator decimator_;
  GapDetector gaps_;
  std::int64_t position_ = 0;
  std::int64_t segment_start_ = 0;
  std::size_t padding_ = 0;
  dsp::RingBuffer<float, kHistory> values_;
  dsp::RingBuffer<float, kHistory> energies_;

  bool learning_ = true;
  dsp::RingBuffer<EnergyPeak, 44> learned_;
  float level_ = 0.0F;
  float contrast_ = 0.0F;
  bool has_beat_ = false;
  Instant last_beat_;
  Instant waiting_since_;
};

}  // namespace wbs::ecg
