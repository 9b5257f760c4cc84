// Part of the alarm logic: what the ECG leads and the PPG, heard together, say about the heart at this moment.
#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "wbs/care/alarm_witness.hpp"
#include "wbs/ecg/vf_detector.hpp"

namespace wbs::care {

struct AlarmCause {
  AlarmReason reason = AlarmReason::kResolved;
  float value = math::kNan;
};
using AlarmFinding = std::optional<AlarmCause>;

// The witnesses are the leads, and last the PPG. Where they disagree and none is clearly right, the finding stands.
struct HeartPanel {
  static constexpr std::size_t kPpg = kMaxAlarmLeads;
  static constexpr float kTrace = 0.15F;  // of the usual beat's height; finer fibrillation sounds as asystole

  std::array<HeartWitness, kMaxAlarmLeads + 1> witnesses{};
  std::array<ecg::VfWindow, kMaxAlarmLeads> waves{};
  std::array<float, kMaxAlarmLeads> repeats_bpm{};  // from RepeatMeter
  bool shaken = false;                              // motion can fake a trusted pulse, so the PPG has no voice

  // Every clear beat up to `known` has been added, and once `flushed` the doubtful ones too.
  [[nodiscard]] AlarmFinding standstill(Milliseconds known, bool flushed, Milliseconds limit) const;
  [[nodiscard]] AlarmFinding fibrillation(Milliseconds now) const;
  [[nodiscard]] AlarmFinding slow(Milliseconds now, float limit_bpm) const;
  [[nodiscard]] AlarmFinding fast(Milliseconds now, float limit_bpm) const;

  // Whether a lead repeats itself faster than the limit while none can count its beats.
  [[nodiscard]] AlarmFinding racing(Milliseconds now, float limit_bpm) const;

  // Whether a mostly trusted rate between these is shown, and no faster one. The PPG is asked last.
  [[nodiscard]] bool shows_rate(Milliseconds now, std::size_t intervals, float above_bpm, float below_bpm) const;

  // Whether every lead that is on has shrunk below this share of its usual beat.
  [[nodiscard]] bool quiet(float share) const;

 private:
  [[nodiscard]] bool heard(std::size_t i) const { return witnesses[i].on() && !(i == kPpg && shaken); }
  [[nodiscard]] bool fibrillates(std::size_t i) const;
  [[nodiscard]] HeartRun run(std::size_t i, Milliseconds now, std::size_t intervals) const;
};

}  // namespace wbs::care
