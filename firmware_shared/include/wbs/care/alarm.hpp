// What an alarm says, and the limits at which it sounds.
#pragma once

#include <cstddef>
#include <cstdint>

#include "wbs/dsp/instant.hpp"

namespace wbs::care {

// The numbers of these three enumerations are stable, so that they can be stored and sent.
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
inline constexpr std::size_t kAlarmKinds = 8;

enum class AlarmPriority : std::uint8_t { kLow, kMedium, kHigh };

// Each comment gives the meaning of the event's value, which is otherwise NaN.
enum class AlarmReason : std::uint8_t {
  kNoQrs,              // seconds
  kSlowBeats,          // bpm
  kSlowPulse,          // bpm
  kFastBeats,          // bpm
  kFastPulse,          // bpm
  kFibrillatoryWaves,  // waves a minute
  kStillAfterFall,     // the impact in g
  kLowSaturation,      // percent
  kIrregularBeats,
  kEcgLost,  // this and the next five: seconds
  kEcgUnreadable,
  kPpgLost,
  kNoPulse,
  kAccelerometerLost,
  kSpo2Lost,
  // Why an alarm ends.
  kResolved,
  kSuperseded,  // by a graver alarm
  kEvidenceLost,
};

// A raise or a clear. For each kind they alternate.
struct AlarmEvent {
  Milliseconds time = 0;
  AlarmKind kind = AlarmKind::kNoSignal;
  AlarmPriority priority = AlarmPriority::kLow;
  AlarmReason reason = AlarmReason::kResolved;
  bool raised = false;
  float value = math::kNan;
};

struct AlarmLimits {
  float asystole_seconds = 4.0F;    // from 2 to 10
  float bradycardia_bpm = 40.0F;    // from 20 to 100
  float tachycardia_bpm = 140.0F;   // at rest; above the last, and at most 250
  float exercise_bpm = 220.0F;      // takes its place during exercise and recovery, if higher; at most 300
  float recovery_seconds = 180.0F;  // from 0 to 3600
  float spo2_percent = 90.0F;       // from 50 to 98
  float spo2_seconds = 10.0F;       // from 0 to 600
  float stillness_seconds = 10.0F;  // after a fall; from 1 to 600
};

// Whether each is within its range.
bool are_valid(const AlarmLimits& limits);

enum class SensorState : std::uint8_t {
  kOff,  // not fitted, or switched off on purpose: no lost signal
  kOn,
  kLost,  // should be measuring, but is flat or missing
};

}  // namespace wbs::care
