// Part of the alarm logic: runs of ventricular beats that are long and fast enough to sound.
#pragma once

#include <cstdint>
#include <optional>

#include "wbs/care/alarm_channel.hpp"

namespace wbs::care {

// Beats of unknown class belong to a run if most are ventricular, since fusion beats are common in one. Wide complexes
// that run into each other are often missed, so an interval counts as a whole number of the run's shortest.
class VentricularRun {
 public:
  struct Salvo {
    Milliseconds start = 0;
    Milliseconds end = 0;
    float bpm = math::kNan;
    bool is_doubtful = false;  // a pulse must bear it out: most intervals hide a beat, or it is uneven amid noise
  };

  void add(Milliseconds time, const ecg::Beat& beat, const AlarmLimits& limits);

  // The latest that passed the limits since the last call.
  std::optional<Salvo> take();

  // A rate that is clearly below that of the latest salvo.
  [[nodiscard]] float slower_bpm() const { return slower_bpm_; }

 private:
  struct Member {
    float interval;
    bool is_ventricular;
  };

  dsp::RingBuffer<Member, 16> beats_;
  float unknown_share_ = 0.0F;  // of the last dozen beats
  float slower_bpm_ = 0.0F;
  std::optional<Salvo> salvo_;
};

}  // namespace wbs::care
