// The wave boundaries and intervals of each beat of one lead, in any unit and either polarity.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/decimator.hpp"
#include "wbs/dsp/sink.hpp"
#include "wbs/dsp/status.hpp"
#include "wbs/ecg/generated/ecg.hpp"
#include "wbs/ecg/p_wave.hpp"
#include "wbs/ecg/wave_marks.hpp"

namespace wbs::ecg {

inline float qrs_of(const Waves& waves) { return waves.qrs_offset - waves.qrs_onset; }
inline float qt_of(const Waves& waves) { return waves.t_end - waves.qrs_onset; }

// Fridericia's correction: QT over the cube root of RR, in seconds.
float corrected_qt(float qt, float rr);

// It has no detector of its own, so a device needs only one. For each block of at most longest_block() samples:
//
//   delineator.push(block, count, on_waves);
//   detector.push(block, count, [&](const Beat& beat) { delineator.add(beat, on_waves); });
//
// Both must have started at the same sample. Every beat gives one Waves, in order: when the next beat is added, or
// else after 3 s. The state takes under 4 KiB at any rate, and the stack about 1.6 KiB.
class Delineator {
 public:
  Status configure(const WavesConfig& config);

  // For QRS and QT alone. An image that calls only this is 2 KB smaller.
  Status configure_for_intervals(float rate_hz);

  // A quarter of a second.
  [[nodiscard]] std::size_t longest_block() const { return longest_block_; }

  void push(const float* samples, std::size_t count, Sink<Waves> sink);

  // A beat among the samples pushed. One that is more than 3 s old may get no marks.
  void add(const Beat& beat, Sink<Waves> sink);

  // Call after the detector's flush. Configure again before further samples.
  void flush(Sink<Waves> sink);

 private:
  static constexpr float kWorkingRateHz = 110.0F;  // up to twice this
  static constexpr std::int32_t kHistory = 840;    // 3.81 s or more: 3.17 s until a report, and 0.62 s before the beat
  static constexpr std::size_t kMostMeans = 56;    // from one block

  void report(float interval_after, Sink<Waves> sink);
  Waves mark_intervals(float interval_after);
  Waves mark_all(float interval_after);
  [[nodiscard]] BeatWindow pending_window(float interval_after) const;
  [[nodiscard]] Waves waves_of(const WaveMarks& marks, float pr) const;
  float measure_pr(const WaveMarks& marks);
  std::int32_t resample(float steps_before, std::int32_t wanted, float* values) const;

  WavesConfig config_;
  Waves (Delineator::*mark_)(float) = nullptr;
  std::size_t longest_block_ = 0;
  dsp::Decimator decimator_;
  std::array<float, kHistory> history_{};
  std::int32_t next_ = 0;  // where in the history the next mean goes
  std::int64_t means_ = 0;
  std::int64_t samples_ = 0;
  std::int32_t timeout_ = 0;  // in samples
  bool has_pending_ = false;
  Beat pending_{};
  float last_t_end_ = math::kNan;  // seconds from the last reported beat's time
  PWaveFinder p_waves_;
};

static_assert(sizeof(Delineator) <= 4096);

}  // namespace wbs::ecg
