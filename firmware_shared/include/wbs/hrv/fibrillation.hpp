// Atrial fibrillation, from the times of heartbeats or pulses.
#pragma once

#include <array>
#include <cstdint>

#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/stage.hpp"
#include "wbs/ecg/generated/ecg.hpp"
#include "wbs/hrv/generated/hrv.hpp"
#include "wbs/hrv/irregularity.hpp"

namespace wbs::hrv {

// Breathing, bigeminy and most ectopy make patterns that come back, and keep their P waves; fibrillation does neither.
// A small network weighs each interval by the irregularity up to it and, if the beats are classified, by their P waves.
// The evidence is summed (Page's test), and a change is dated to where its sum began.
//
// An onset is known after 16 beats at the earliest, and an end after 14. Flutter with a steady block is missed, and
// frequent atrial ectopy at random times can pass for fibrillation.
class FibrillationDetector : public Stage<FibrillationConfig, FibrillationEpisode> {
 public:
  Status configure(const FibrillationConfig& config);

  // Times must rise. Only intervals of up to 3 s between trusted beats of the usual shape count, and 30 s without one
  // end an episode. An episode is reported once it is over. A series of up to 100 intervals is too short to wait for
  // the usual evidence, so it is reported whole if its evidence is for fibrillation on balance.
  void push(const ecg::Beat& beat, Sink<FibrillationEpisode> sink);
  void flush(Sink<FibrillationEpisode> sink);

  // As of the last beat.
  [[nodiscard]] bool active() const { return active_; }

  // Active, or well on the way to it: for withholding a reading, which needs less evidence than an episode.
  [[nodiscard]] bool suspected() const {
    return active_ || (sum_ > kSuspectEvidence && intervals_ > kHeadStartIntervals);
  }

  // Of the active episode.
  [[nodiscard]] Instant onset() const { return onset_; }

 private:
  static constexpr float kSuspectEvidence = 4.0F;
  static constexpr std::int32_t kHeadStartIntervals = 12;  // by then, a regular rhythm has used it up

  void add_interval(const ecg::Beat& beat, float seconds);
  [[nodiscard]] float evidence(const Irregularity::Measures& timing) const;
  void accumulate(float evidence, Instant date, Sink<FibrillationEpisode> sink);

  float rate_hz_ = 0.0F;
  Irregularity irregularity_;
  std::array<float, 4> atria_{};  // running means: being classified, the P wave's evidence, its cube, and the quality
  std::int32_t intervals_ = 0;    // in this series, counted only until it is no short strip
  float strip_evidence_ = 0.0F;
  Instant first_beat_;
  Instant last_beat_;
  Instant last_counted_;
  Instant sum_start_;
  Instant onset_;
  float sum_ = 0.0F;  // of the evidence against the present state
  bool trusted_before_ = false;
  bool active_ = false;
};

}  // namespace wbs::hrv
