// Part of the alarm logic: what the ECG leads and the PPG, taken together, say about the heart at this moment.
#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "wbs/care/alarm_channel.hpp"
#include "wbs/ecg/vf_detector.hpp"

namespace wbs::care {

struct AlarmCause {
  AlarmReason reason = AlarmReason::kResolved;
  float value = math::kNan;
};
using AlarmFinding = std::optional<AlarmCause>;

// The channels are the leads, and last the PPG. Where they disagree and none is clearly right, the finding stands.
struct HeartFusion {
  static constexpr std::size_t kPpg = kMaxAlarmLeads;
  static constexpr float kFineVfHeight = 0.15F;  // of the usual beat's height; finer fibrillation sounds as asystole

  std::array<HeartChannel, kMaxAlarmLeads + 1> channels{};
  std::array<ecg::VfWindow, kMaxAlarmLeads> waves{};
  std::array<float, kMaxAlarmLeads> periodic_bpm{};  // from PeriodicityMeter
  bool motion_artifact = false;                      // motion can fake a trusted pulse, so the PPG is left out

  // Every clear beat up to `known` has been added, and once `flushed` the doubtful ones too.
  [[nodiscard]] AlarmFinding asystole(Milliseconds known, bool flushed, Milliseconds limit) const;
  [[nodiscard]] AlarmFinding fibrillation(Milliseconds now) const;
  [[nodiscard]] AlarmFinding bradycardia(Milliseconds now, float limit_bpm) const;
  [[nodiscard]] AlarmFinding tachycardia(Milliseconds now, float limit_bpm) const;

  // Whether a lead repeats itself faster than the limit while none can count its beats.
  [[nodiscard]] AlarmFinding periodic_tachycardia(Milliseconds now, float limit_bpm) const;

  // Whether a mostly trusted rate between these is shown, and no faster one. The PPG is asked last.
  [[nodiscard]] bool shows_rate(Milliseconds now, std::size_t intervals, float above_bpm, float below_bpm) const;

  // Whether every lead that is on has shrunk below this share of its usual beat.
  [[nodiscard]] bool quiet(float share) const;

 private:
  [[nodiscard]] bool usable(std::size_t i) const { return channels[i].on() && !(i == kPpg && motion_artifact); }
  [[nodiscard]] bool fibrillates(std::size_t i) const;
  [[nodiscard]] HeartRun run(std::size_t i, Milliseconds now, std::size_t intervals) const;
};

}  // namespace wbs::care
