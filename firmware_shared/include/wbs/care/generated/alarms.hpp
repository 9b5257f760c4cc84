// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/status.hpp"
#include "wbs/motion/generated/motion.hpp"
#include "wbs/ppg/generated/ppg.hpp"

namespace wbs::care {

inline constexpr std::size_t kMaxAlarmLeads = 4;

// What an alarm is about.
enum class AlarmKind : std::uint8_t {
  kAsystole,
  kBradycardia,
  kTachycardia,
  kVentricularFibrillation,
  kFall,
  kNoSignal,
  kLowSpo2,
  kAtrialFibrillation,
};
constexpr AlarmKind last_of(AlarmKind) { return AlarmKind::kAtrialFibrillation; }

// How urgent an alarm is.
enum class AlarmPriority : std::uint8_t {
  kLow,
  kMedium,
  kHigh,
};
constexpr AlarmPriority last_of(AlarmPriority) { return AlarmPriority::kHigh; }

// Why an alarm is raised or ends. Where a member names a unit, it is that of the alarm's value, which is otherwise NaN.
enum class AlarmReason : std::uint8_t {
  kNoQrs,              // s
  kSlowBeats,          // bpm
  kSlowPulse,          // bpm
  kFastBeats,          // bpm
  kFastPulse,          // bpm
  kFibrillatoryWaves,  // Waves a minute
  kStillAfterFall,     // The impact in g
  kLowSaturation,      // Percent
  kIrregularBeats,
  kEcgLost,            // s
  kEcgUnreadable,      // s
  kPpgLost,            // s
  kNoPulse,            // s
  kAccelerometerLost,  // s
  kSpo2Lost,           // s
  kResolved,           // It ends
  kSuperseded,         // It ends, for a graver alarm
  kEvidenceLost,       // It ends, since its sensors can no longer tell
};
constexpr AlarmReason last_of(AlarmReason) { return AlarmReason::kEvidenceLost; }

// A raise or a clear. For each kind they alternate.
struct AlarmEvent {
  Instant time{};  // Of the decision, by the count of frames since init
  AlarmKind kind{};
  AlarmPriority priority{};
  AlarmReason reason{};
  float value{};
  bool raised{};
};

template <class Visitor>
void fields(Visitor& visit, AlarmEvent& it) {
  visit("time", it.time);
  visit("kind", it.kind);
  visit("priority", it.priority);
  visit("reason", it.reason);
  visit("value", it.value);
  visit("raised", it.raised);
}

// The thresholds of the alarms.
struct AlarmLimits {
  float asystole_seconds = 4.0F;    // from 2 to 10
  float bradycardia_bpm = 40.0F;    // from 20 to 100
  float tachycardia_bpm = 140.0F;   // above bradycardia_bpm to 250. At rest
  float exercise_bpm = 220.0F;      // from 0 to 300. Takes its place during exercise and recovery, if higher
  float recovery_seconds = 180.0F;  // from 0 to 3600
  float spo2_percent = 90.0F;       // from 50 to 98
  float spo2_seconds = 10.0F;       // from 0 to 600
  float stillness_seconds = 10.0F;  // from 1 to 600. After a fall
};

template <class Visitor>
void fields(Visitor& visit, AlarmLimits& it) {
  visit("asystole_seconds", it.asystole_seconds);
  visit("bradycardia_bpm", it.bradycardia_bpm);
  visit("tachycardia_bpm", it.tachycardia_bpm);
  visit("exercise_bpm", it.exercise_bpm);
  visit("recovery_seconds", it.recovery_seconds);
  visit("spo2_percent", it.spo2_percent);
  visit("spo2_seconds", it.spo2_seconds);
  visit("stillness_seconds", it.stillness_seconds);
}

inline Status check(const AlarmLimits& it) {
  if (!(it.asystole_seconds >= 2.0F && it.asystole_seconds <= 10.0F)) return Status::kBadParameter;
  if (!(it.bradycardia_bpm >= 20.0F && it.bradycardia_bpm <= 100.0F)) return Status::kBadParameter;
  if (!(it.tachycardia_bpm > it.bradycardia_bpm && it.tachycardia_bpm <= 250.0F)) return Status::kBadParameter;
  if (!(it.exercise_bpm >= 0.0F && it.exercise_bpm <= 300.0F)) return Status::kBadParameter;
  if (!(it.recovery_seconds >= 0.0F && it.recovery_seconds <= 3600.0F)) return Status::kBadParameter;
  if (!(it.spo2_percent >= 50.0F && it.spo2_percent <= 98.0F)) return Status::kBadParameter;
  if (!(it.spo2_seconds >= 0.0F && it.spo2_seconds <= 600.0F)) return Status::kBadParameter;
  if (!(it.stillness_seconds >= 1.0F && it.stillness_seconds <= 600.0F)) return Status::kBadParameter;
  return Status::kOk;
}

struct AlarmConfig {
  float rate_hz{};  // Hz, from 20. Of all signals; an ECG needs its own lowest rate
  motion::Site site = motion::Site::kWrist;
  ppg::Polarity polarity = ppg::Polarity::kAuto;
  std::array<float, 4> spo2_curve = ppg::kTextbookCurve;
  AlarmLimits limits{};
  bool rhythm_from_pulse = true;  // Without beats, an irregular pulse may raise atrial fibrillation
};

template <class Visitor>
void fields(Visitor& visit, AlarmConfig& it) {
  visit("rate_hz", it.rate_hz);
  visit("site", it.site);
  visit("polarity", it.polarity);
  visit("spo2_curve", it.spo2_curve);
  visit("limits", it.limits);
  visit("rhythm_from_pulse", it.rhythm_from_pulse);
}

inline Status check(const AlarmConfig& it) {
  if (!(it.rate_hz >= ppg::kLowestRateHz && it.rate_hz <= static_cast<float>(kMaxRateHz))) return Status::kBadRate;
  if (!(it.site <= last_of(it.site))) return Status::kBadParameter;
  if (!(it.polarity <= last_of(it.polarity))) return Status::kBadParameter;
  if (const Status status = check(it.limits); status != Status::kOk) return status;
  return Status::kOk;
}

}  // namespace wbs::care
