// Atrial fibrillation, from the times of heartbeats or pulses.
#pragma once

#include <cstddef>

#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/ring_buffer.hpp"
#include "wbs/dsp/stage.hpp"
#include "wbs/ecg/generated/ecg.hpp"
#include "wbs/hrv/generated/hrv.hpp"

namespace wbs::hrv {

// Breathing, bigeminy and most ectopy make patterns that come back; fibrillation does not. So each run of three
// intervals is compared with the 16 runs before it, and how far it lies from the nearest is evidence for or against.
// The evidence is summed (Page's test), and a change is dated to where its sum began.
//
// An onset is known after 17 beats at the earliest, and an end after 21. Flutter with a steady block is missed, and
// frequent ectopy at random times can pass for fibrillation. State is under 200 bytes, and a beat costs 48 differences.
class FibrillationDetector : public Stage<FibrillationConfig, FibrillationEpisode> {
 public:
  Status configure(const FibrillationConfig& config);

  // Times must rise. Only intervals of up to 3 s between trusted beats of the usual shape count, and 30 s without one
  // end an episode. An episode is reported once it is over.
  void push(const ecg::Beat& beat, Sink<FibrillationEpisode> sink);
  void flush(Sink<FibrillationEpisode> sink);

  // As of the last beat.
  [[nodiscard]] bool active() const { return active_; }

  // Active, or well on the way to it: for withholding a reading, which needs less evidence than an episode.
  [[nodiscard]] bool suspected() const {
    return active_ ||
           (sum_ > kSuspectEvidence && log_intervals_.size() == kRun + kLags);  // by then, no head start is left
  }

  // Of the active episode.
  [[nodiscard]] Instant onset() const { return onset_; }

 private:
  static constexpr std::size_t kRun = 3;
  static constexpr std::size_t kLags = 16;
  static constexpr float kSuspectEvidence = 5.0F;  // ten beats at the earliest

  [[nodiscard]] float evidence() const;
  void accumulate(float evidence, Instant from, Sink<FibrillationEpisode> sink);

  float rate_hz_ = 0.0F;
  float threshold_ = 0.0F;
  dsp::RingBuffer<float, kRun + kLags> log_intervals_;
  Instant last_beat_;
  Instant last_counted_;
  Instant sum_start_;
  Instant onset_;
  float sum_ = 0.0F;  // of the evidence against the present state
  bool trusted_before_ = false;
  bool active_ = false;
};

}  // namespace wbs::hrv
