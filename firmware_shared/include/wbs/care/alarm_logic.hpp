// Decides on alarms from evidence. AlarmMonitor gathers that evidence from samples; a device may also bring its own.
#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "wbs/care/alarm.hpp"
#include "wbs/care/alarm_heart.hpp"
#include "wbs/dsp/sink.hpp"
#include "wbs/dsp/status.hpp"

namespace wbs::care {

// Hand over evidence as it comes, and call update() two to four times a second while any sensor is on. Every sensor
// starts as kOff. Time spent off is no lost signal and no pause, and an alarm keeps its state while its sensors are
// off.
//
// Asystole sounds within 0.75 s of its limit, and rate alarms and fibrillation within 10 s of their onset. An alarm
// ends only when the evidence has spoken against it for some seconds, by a margin, and a rate or signal alarm that has
// come back within a minute holds longer. `lead` is below kLeadCapacity.
class AlarmLogic {
 public:
  AlarmLogic();  // out of line, so that an image has its code once

  static constexpr float kArtifactMotionG = 0.03F;  // the level of motion, in g, that spoils an optical signal

  // Forgets everything.
  Status configure(const AlarmLimits& limits);

  // Keeps the evidence and the alarms. Limits that are refused change nothing.
  Status set_limits(const AlarmLimits& limits);

  void set_ecg(Milliseconds now, std::size_t lead, SensorState state);
  void add_beat(std::size_t lead, const Heartbeat& beat);
  void add_classified(Milliseconds time, const ecg::Beat& beat);
  void add_wave(std::size_t lead, const ecg::VfWindow& wave) { heart_.waves[lead] = wave; }

  // PeriodicityMeter's rate, before each update. Without it a tachycardia of wide complexes can be missed.
  void set_periodic_rate(std::size_t lead, float bpm) { heart_.periodic_bpm[lead] = bpm; }

  // For a lead that is fixed in place, and has been on for some seconds because the pulse is missing. If it has ever
  // shown beats, its silence now counts as asystole, although it did not see them stop.
  void presume_heart(std::size_t lead) { heart_.channels[lead].presume_heart(); }

  void set_ppg(Milliseconds now, SensorState state) { heart_.channels[HeartFusion::kPpg].set_state(now, state); }
  void add_pulse(const Heartbeat& pulse) { heart_.channels[HeartFusion::kPpg].add_pulse(pulse, arrested()); }

  void doubt_pulse(bool doubted) { heart_.doubts_pulse = doubted; }

  // Before each update: another monitor's pulse rate, with NaN where it has no reading, or nothing if it is off.
  void set_pulse_reading(std::optional<float> bpm);

  // Whenever a heart rate may be shown, or no sensor is on that could give one.
  void note_watched(Milliseconds now) { watched_ = now; }

  // At least every 2 s while the oximeter is on.
  void add_spo2(Milliseconds now, float percent, Withheld objection);

  // Each second while the accelerometer is on: ppg::Motion's level in g, NaN if samples are missing.
  void add_motion(Milliseconds now, float level, bool spoils_pulse);

  // Likewise, while it cannot show a fall.
  void miss_motion(Milliseconds now);

  // Repeat while the wearer exercises.
  void add_exercise(Milliseconds now) { exercised_ = now; }
  void add_fall(Milliseconds time, float peak);
  void set_lying(bool is_down) { is_down_ = is_down; }  // see LyingWatch
  void set_atrial_fibrillation(bool present) { irregular_ = present; }

  void update(Milliseconds now, Sink<AlarmEvent> sink) { decide(now, now - kBeatDelay, sink); }

  // The last update, after the detectors have been flushed. Alarms that still hold stay active.
  void flush(Milliseconds now, Sink<AlarmEvent> sink) { decide(now, now, sink); }

  [[nodiscard]] bool active(AlarmKind kind) const { return slot(kind).active; }
  [[nodiscard]] bool arrested() const;

 private:
  static constexpr Milliseconds kBeatDelay = 500;
  static constexpr Milliseconds kStreakTimeout = 3000;  // without news, a streak is over

  struct Slot {
    Milliseconds supported = kLongAgo;  // when its cause last held
    Milliseconds open = kLongAgo;       // when the evidence last failed to speak against it
    Milliseconds cleared = kLongAgo;
    AlarmPriority priority = AlarmPriority::kLow;
    bool relapsed = false;  // it came back soon after it was cleared
    bool active = false;
  };

  // A stretch of time through which something has held.
  struct Streak {
    Milliseconds first = kLongAgo;
    Milliseconds last = kLongAgo;

    void extend(Milliseconds now, Milliseconds longest_break) {
      if (now - last > longest_break) first = now;
      last = now;
    }
    [[nodiscard]] Milliseconds length(Milliseconds now) const {
      return now - last > kStreakTimeout ? -1 : last - first;
    }
  };

  struct Tick {
    Milliseconds now;
    Sink<AlarmEvent> sink;
  };

  void decide(Milliseconds now, Milliseconds known, Sink<AlarmEvent> sink);
  void decide_arrest(const Tick& tick, Milliseconds known);
  void decide_rates(const Tick& tick);
  void decide_ventricular(const Tick& tick);
  void decide_signal(const Tick& tick);
  void decide_spo2(const Tick& tick);
  void decide_fall(const Tick& tick);
  void raise(const Tick& tick, AlarmKind kind, AlarmPriority priority, const AlarmCause& cause);
  void clear(const Tick& tick, AlarmKind kind, AlarmReason reason);
  void follow_arrest(const Tick& tick, AlarmKind kind, const AlarmFinding& finding, bool refuted);
  void follow_rate(const Tick& tick, AlarmKind kind, const AlarmFinding& finding, std::size_t intervals,
                   float above_bpm, float below_bpm);
  [[nodiscard]] bool any_lead_in(SensorState state) const;
  [[nodiscard]] AlarmFinding sensor_fault(Milliseconds now) const;
  [[nodiscard]] AlarmFinding reading_beyond(Streak& streak, Milliseconds now, bool is_beyond, AlarmReason reason);
  [[nodiscard]] bool masked_by_noise(Milliseconds now) const;
  [[nodiscard]] const Slot& slot(AlarmKind kind) const { return slots_[static_cast<std::size_t>(kind)]; }
  Slot& slot(AlarmKind kind) { return slots_[static_cast<std::size_t>(kind)]; }

  AlarmLimits limits_;
  HeartFusion heart_;
  std::array<Slot, kAlarmKinds> slots_{};
  VentricularRun ventricular_;
  Streak slow_reading_;
  Streak fast_reading_;
  Streak spo2_spoiled_;
  Streak fibrillating_;
  Streak periodic_tachycardia_;
  Streak still_;
  Streak moving_;
  Streak vigorous_;
  Streak ppg_missing_;
  Streak motion_missing_;
  Streak spo2_low_;
  Streak spo2_normal_;
  Streak spo2_missing_;
  Milliseconds moved_ = kLongAgo;
  Milliseconds exercised_ = kLongAgo;
  Milliseconds watched_ = 0;
  Milliseconds fell_ = kLongAgo;
  float impact_ = math::kNan;
  float spo2_ = math::kNan;
  bool may_be_swapped_ = false;
  bool has_pulse_reading_ = false;
  bool is_down_ = false;
  bool irregular_ = false;
};

}  // namespace wbs::care
