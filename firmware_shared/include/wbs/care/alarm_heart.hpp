// Part of the alarm logic: what the ECG leads and the PPG, taken together, say about the heart at this moment.
#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "wbs/care/alarm_channel.hpp"
#include "wbs/care/ventricular_run.hpp"
#include "wbs/ecg/vf_detector.hpp"

namespace wbs::care {

struct AlarmCause {
  AlarmReason reason = AlarmReason::kResolved;
  float value = math::kNan;
};
using AlarmFinding = std::optional<AlarmCause>;

// The channels are the leads, and last the PPG. Where they disagree and none is clearly right, the finding stands.
struct HeartFusion {
  static constexpr std::size_t kPpg = kLeadCapacity;
  static constexpr std::size_t kOrderedBeats = 5;
  static constexpr float kFineVfHeight = 0.15F;  // of the usual beat's height; finer fibrillation sounds as asystole

  std::array<HeartChannel, kLeadCapacity + 1> channels{};
  std::array<ecg::VfWindow, kLeadCapacity> waves{};
  std::array<float, kLeadCapacity> periodic_bpm{};  // from PeriodicityMeter
  dsp::RingBuffer<Milliseconds, kOrderedBeats> ordered_beats;
  Milliseconds last_ventricular = kLongAgo;
  Milliseconds last_trusted = kLongAgo;  // of any class
  bool motion_artifact = false;          // motion can fake a trusted pulse, so the PPG is left out
  bool doubts_pulse = false;             // it may still refute a finding, but gives none
  float pulse_reading = math::kNan;      // another monitor's, in bpm
  std::size_t lead_count = 0;            // the later ones have never been on

  // For a loop over the leads in use, and then the PPG.
  [[nodiscard]] std::size_t first() const { return lead_count > 0 ? 0 : kPpg; }
  [[nodiscard]] std::size_t after(std::size_t i) const { return i + 1 == lead_count ? kPpg : i + 1; }

  // Every clear beat up to `known` has been added, and once `flushed` the doubtful ones too.
  [[nodiscard]] AlarmFinding asystole(Milliseconds known, bool flushed, Milliseconds limit) const;
  [[nodiscard]] AlarmFinding fibrillation(Milliseconds now) const;
  [[nodiscard]] AlarmFinding bradycardia(Milliseconds now, float limit_bpm) const;
  [[nodiscard]] AlarmFinding tachycardia(Milliseconds now, float limit_bpm) const;

  [[nodiscard]] AlarmFinding ventricular_tachycardia(Milliseconds now, const VentricularRun::Salvo& salvo) const;

  // Whether a lead repeats itself faster than the limit while none can count its beats.
  [[nodiscard]] AlarmFinding periodic_tachycardia(Milliseconds now, float limit_bpm) const;

  // Whether a mostly trusted rate between these is shown, and no faster one. The PPG is asked after the
  // leads, and another monitor's reading last.
  [[nodiscard]] bool shows_rate(Milliseconds now, std::size_t intervals, float above_bpm, float below_bpm) const;

  // Whether any waveform shows a mostly trusted rate.
  [[nodiscard]] bool counts_beats(Milliseconds now) const;

  // Whether every lead that is on has shrunk below this share of its usual beat.
  [[nodiscard]] bool quiet(float share) const;

 private:
  [[nodiscard]] bool usable(std::size_t i) const { return channels[i].on() && !(i == kPpg && motion_artifact); }
  [[nodiscard]] bool is_surely_slower(Milliseconds now, float bpm) const;
  [[nodiscard]] bool fibrillates(std::size_t i) const;
  [[nodiscard]] HeartRun run(std::size_t i, Milliseconds now, std::size_t intervals) const;
};

}  // namespace wbs::care
