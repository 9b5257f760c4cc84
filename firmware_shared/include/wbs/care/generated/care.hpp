// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/status.hpp"

namespace wbs::care {

// Settings are whole seconds, up to a week.
inline constexpr std::uint32_t kLongestSetting = 604800;

enum class Sensor : std::uint8_t {
  kOptical,
  kEcg,
  kCuff,
};
constexpr Sensor last_of(Sensor) { return Sensor::kCuff; }

// A vital sign that has zones.
enum class Parameter : std::uint8_t {
  kSystolic,   // mmHg
  kDiastolic,  // mmHg
  kSpo2,       // Percent
  kPulse,      // bpm
  kQrs,        // s
};
constexpr Parameter last_of(Parameter) { return Parameter::kQrs; }

// By parameter. No edge may lie above these, which catches a limit in the wrong unit.
inline constexpr std::array<float, 5> kHighestEdge = {{400.0F, 400.0F, 100.0F, 400.0F, 1.0F}};

// Low and high: 1 is deviant, 2 risk and 3 high risk. An error is a measurement that cannot be trusted.
enum class Zone : std::uint8_t {
  kL3,
  kL2,
  kL1,
  kNormal,
  kH1,
  kH2,
  kH3,
  kError,
  kNone,
};
constexpr Zone last_of(Zone) { return Zone::kNone; }

// For each parameter, eight ascending edges. Zone z lies from edge z to edge z + 1; two equal edges leave it out.
struct Limits {
  // Table I of Anliker et al. 2004
  std::array<std::array<float, 8>, 5> resting = {{{{50.0F, 60.0F, 80.0F, 100.0F, 130.0F, 160.0F, 200.0F, 300.0F}},
                                                  {{40.0F, 45.0F, 50.0F, 60.0F, 85.0F, 90.0F, 110.0F, 140.0F}},
                                                  {{65.0F, 80.0F, 92.0F, 95.0F, 100.0F, 100.0F, 100.0F, 100.0F}},
                                                  {{40.0F, 45.0F, 50.0F, 60.0F, 100.0F, 120.0F, 180.0F, 250.0F}},
                                                  {{0.01F, 0.04F, 0.04F, 0.04F, 0.12F, 0.12F, 0.12F, 0.35F}}}};
  // The paper gives none. These are ours, for moderate exercise
  std::array<std::array<float, 8>, 5> aerobic = {{{{50.0F, 70.0F, 90.0F, 100.0F, 180.0F, 200.0F, 220.0F, 300.0F}},
                                                  {{40.0F, 45.0F, 50.0F, 60.0F, 95.0F, 105.0F, 115.0F, 140.0F}},
                                                  {{65.0F, 80.0F, 90.0F, 93.0F, 100.0F, 100.0F, 100.0F, 100.0F}},
                                                  {{40.0F, 45.0F, 50.0F, 60.0F, 150.0F, 170.0F, 190.0F, 250.0F}},
                                                  {{0.01F, 0.04F, 0.04F, 0.04F, 0.12F, 0.12F, 0.12F, 0.35F}}}};
};

template <class Visitor>
void fields(Visitor& visit, Limits& it) {
  visit("resting", it.resting);
  visit("aerobic", it.aerobic);
}

// Which set of limits holds: the one that suits the activity, or a fixed one.
enum class LimitChoice : std::uint8_t {
  kActivity,
  kResting,
  kAerobic,
};
constexpr LimitChoice last_of(LimitChoice) { return LimitChoice::kAerobic; }

// The WHO class of a blood pressure.
enum class WhoClass : std::uint8_t {
  kNormal,
  kHigh,
  kHypertension,
  kNone,
};
constexpr WhoClass last_of(WhoClass) { return WhoClass::kNone; }

// The paper names none; these are ours, and are hints for a clinician, not diagnoses.
enum class Pattern : std::uint8_t {
  kFastPulseLowPressure,   // Pulse from H1, systolic from L1
  kSlowPulseLowPressure,   // Pulse from L2, systolic from L1
  kSlowPulseHighPressure,  // Pulse from L2, systolic from H2
  kFastPulseWideQrs,       // Pulse from H1, QRS from H1
  kFastPulseLowSpo2,       // Pulse from H1, SpO2 from L2
  kLowSpo2OnExertion,      // SpO2 from L2, measured under the aerobic limits
  kLowSpo2Lying,           // SpO2 from L2, measured lying down
};
constexpr Pattern last_of(Pattern) { return Pattern::kLowSpo2Lying; }

// It counts if the value is a positive number and the quality is trusted.
struct Measured {
  float value = math::kNan;
  float quality{};
};

template <class Visitor>
void fields(Visitor& visit, Measured& it) {
  visit("value", it.value);
  visit("quality", it.quality);
}

// The measurements that have just ended, failed ones included. Values of other sensors are ignored.
struct Results {
  std::uint8_t taken{};  // a bit for each Sensor
  Measured systolic{};
  Measured diastolic{};
  Measured spo2{};
  Measured qrs{};
  std::array<Measured, 3> pulse{};  // By sensor
};

template <class Visitor>
void fields(Visitor& visit, Results& it) {
  visit("taken", it.taken);
  visit("systolic", it.systolic);
  visit("diastolic", it.diastolic);
  visit("spo2", it.spo2);
  visit("qrs", it.qrs);
  visit("pulse", it.pulse);
}

struct AssessorConfig {
  Limits limits{};
  // The weight of each sensor's pulse, above 0 and up to 1. The paper gives none
  std::array<float, 3> reliability = {{0.6F, 1.0F, 0.3F}};
  // from 1 to 604800. A pulse's weight falls to nothing over this time
  std::uint32_t fusion_seconds = 120;
  // from 1 to 604800. A result is combined with later ones for this long
  std::uint32_t current_seconds = 1200;
  // up to 604800. The aerobic limits outlast the activity, as the pulse does
  std::uint32_t recovery_seconds = 180;
  std::uint8_t errors_to_fail = 3;  // from 1. Measurements in a row without any value
};

template <class Visitor>
void fields(Visitor& visit, AssessorConfig& it) {
  visit("limits", it.limits);
  visit("reliability", it.reliability);
  visit("fusion_seconds", it.fusion_seconds);
  visit("current_seconds", it.current_seconds);
  visit("recovery_seconds", it.recovery_seconds);
  visit("errors_to_fail", it.errors_to_fail);
}

inline Status check(const AssessorConfig& it) {
  if (!(it.fusion_seconds >= 1 && it.fusion_seconds <= kLongestSetting)) return Status::kBadParameter;
  if (!(it.current_seconds >= 1 && it.current_seconds <= kLongestSetting)) return Status::kBadParameter;
  if (!(it.recovery_seconds <= kLongestSetting)) return Status::kBadParameter;
  if (!(it.errors_to_fail >= 1)) return Status::kBadParameter;
  return Status::kOk;
}

// A parameter's latest trusted value, and the mean of its last five, by the limits that held at its time.
struct Finding {
  float value = math::kNan;
  Zone zone = Zone::kNone;  // None too once the result is no longer current
  float mean = math::kNan;  // Under this set of limits, of as many as there are
  Zone mean_zone = Zone::kNone;
  bool mean_of_five{};
  bool beyond_table{};
};

template <class Visitor>
void fields(Visitor& visit, Finding& it) {
  visit("value", it.value);
  visit("zone", it.zone);
  visit("mean", it.mean);
  visit("mean_zone", it.mean_zone);
  visit("mean_of_five", it.mean_of_five);
  visit("beyond_table", it.beyond_table);
}

struct Assessment {
  std::array<Finding, 5> findings{};
  std::uint8_t taken{};     // a bit for each Sensor. As given
  std::uint8_t fresh{};     // a bit for each Parameter. A trusted result has just come
  std::uint8_t errors{};    // a bit for each Parameter. It was just measured, but cannot be trusted
  std::uint8_t failing{};   // a bit for each Sensor. Several measurements in a row gave no value
  std::uint8_t patterns{};  // a bit for each Pattern
  bool aerobic{};
  bool pulses_disagree{};  // A sensor's pulse was over a fifth from the weightiest, and was left out
};

template <class Visitor>
void fields(Visitor& visit, Assessment& it) {
  visit("findings", it.findings);
  visit("taken", it.taken);
  visit("fresh", it.fresh);
  visit("errors", it.errors);
  visit("failing", it.failing);
  visit("patterns", it.patterns);
  visit("aerobic", it.aerobic);
  visit("pulses_disagree", it.pulses_disagree);
}

enum class CareState : std::uint8_t {
  kWell,
  kRemeasure,
  kFollowUp,
  kWatch,
  kAlert,
};
constexpr CareState last_of(CareState) { return CareState::kAlert; }

enum class AlertCause : std::uint8_t {
  kNone,
  kSeveralOut,
  kHighRisk,    // Confirmed
  kPattern,     // With a confirmed parameter
  kLasting,     // The mean of five results is out as well
  kUnanswered,  // A high risk could not be remeasured, or none of the other measurements gave a value
};
constexpr AlertCause last_of(AlertCause) { return AlertCause::kUnanswered; }

enum class WearerMessage : std::uint8_t {
  kNone,  // Leave the display as it is
  kAllWell,
  kDeviant,  // Outside normal, but not out
  kNoReading,
  kCheckSensor,
  kRemeasuring,
  kMoreMeasurements,
  kOutOfRange,
  kCenterAlerted,
};
constexpr WearerMessage last_of(WearerMessage) { return WearerMessage::kCenterAlerted; }

enum class Dispatch : std::uint8_t {
  kNone,
  kStore,   // For the next routine upload
  kReport,  // Send now, without an alarm
  kAlarm,   // Given once for an alert, and again if it spreads to another parameter or becomes urgent
};
constexpr Dispatch last_of(Dispatch) { return Dispatch::kAlarm; }

struct EscalationConfig {
  std::uint8_t sensors = 7;  // a bit for each Sensor. Those that the device can be asked for
  // from 1 to 3. The least severity that is out: 1 deviant, 2 risk, 3 high risk
  std::uint8_t out_from = 2;
  // from 1 to 604800. How long to wait for the measurements asked for
  std::uint32_t answer_seconds = 300;
  // from 1 to 604800. Between measurements of what is out, while watching or alerting
  std::uint32_t recheck_seconds = 900;
};

template <class Visitor>
void fields(Visitor& visit, EscalationConfig& it) {
  visit("sensors", it.sensors);
  visit("out_from", it.out_from);
  visit("answer_seconds", it.answer_seconds);
  visit("recheck_seconds", it.recheck_seconds);
}

inline Status check(const EscalationConfig& it) {
  if (!(it.sensors < 8)) return Status::kBadParameter;
  if (!(it.out_from >= 1 && it.out_from <= 3)) return Status::kBadParameter;
  if (!(it.answer_seconds >= 1 && it.answer_seconds <= kLongestSetting)) return Status::kBadParameter;
  if (!(it.recheck_seconds >= 1 && it.recheck_seconds <= kLongestSetting)) return Status::kBadParameter;
  return Status::kOk;
}

struct Decision {
  CareState state{};
  AlertCause cause{};         // Of the latest alarm sent, throughout an alert
  bool urgent{};              // An alert with a high risk or several parameters out
  std::uint8_t parameters{};  // a bit for each Parameter. Those that led to this state
  std::uint8_t measure{};     // a bit for each Sensor. Start these now
  WearerMessage show{};
  Dispatch send{};
};

template <class Visitor>
void fields(Visitor& visit, Decision& it) {
  visit("state", it.state);
  visit("cause", it.cause);
  visit("urgent", it.urgent);
  visit("parameters", it.parameters);
  visit("measure", it.measure);
  visit("show", it.show);
  visit("send", it.send);
}

struct TriageConfig {
  AssessorConfig assessor{};
  EscalationConfig escalation{};
};

template <class Visitor>
void fields(Visitor& visit, TriageConfig& it) {
  visit("assessor", it.assessor);
  visit("escalation", it.escalation);
}

inline Status check(const TriageConfig& it) {
  if (const Status status = check(it.assessor); status != Status::kOk) return status;
  if (const Status status = check(it.escalation); status != Status::kOk) return status;
  return Status::kOk;
}

struct TriageInput {
  Instant time{};
  LimitChoice limit_choice{};
  bool exercising{};  // The aerobic limits hold until 3 min after the last exercise
  bool lying{};
  bool observation_only{};  // Notes the above, and decides nothing
  Results results{};
};

template <class Visitor>
void fields(Visitor& visit, TriageInput& it) {
  visit("time", it.time);
  visit("limit_choice", it.limit_choice);
  visit("exercising", it.exercising);
  visit("lying", it.lying);
  visit("observation_only", it.observation_only);
  visit("results", it.results);
}

struct TriageEvent {
  Assessment assessment{};
  Decision decision{};
};

template <class Visitor>
void fields(Visitor& visit, TriageEvent& it) {
  visit("assessment", it.assessment);
  visit("decision", it.decision);
}

// The wrist unit's schedule. A period of 0 means on request only.
struct DutyConfig {
  // By sensor; at least the measurement's length, and 300 for the cuff
  std::array<std::uint32_t, 3> period_seconds = {{120, 28800, 28800}};
  std::uint32_t optical_seconds = 30;              // from 10 to 604800. The length of a measurement
  std::uint32_t ecg_seconds = 30;                  // from 10 to 604800
  std::uint32_t temperature_period_seconds = 120;  // up to 604800
  std::uint32_t upload_period_seconds = 28800;     // up to 604800
  bool continuous = false;                         // Optical and ECG measurements follow each other without a pause
};

template <class Visitor>
void fields(Visitor& visit, DutyConfig& it) {
  visit("period_seconds", it.period_seconds);
  visit("optical_seconds", it.optical_seconds);
  visit("ecg_seconds", it.ecg_seconds);
  visit("temperature_period_seconds", it.temperature_period_seconds);
  visit("upload_period_seconds", it.upload_period_seconds);
  visit("continuous", it.continuous);
}

inline Status check(const DutyConfig& it) {
  if (!(it.optical_seconds >= 10 && it.optical_seconds <= kLongestSetting)) return Status::kBadParameter;
  if (!(it.ecg_seconds >= 10 && it.ecg_seconds <= kLongestSetting)) return Status::kBadParameter;
  if (!(it.temperature_period_seconds <= kLongestSetting)) return Status::kBadParameter;
  if (!(it.upload_period_seconds <= kLongestSetting)) return Status::kBadParameter;
  return Status::kOk;
}

struct DutyInput {
  Instant time{};
  std::uint8_t request{};  // a bit for each Sensor
  bool cuff_finished{};
  bool may_inflate{};
};

template <class Visitor>
void fields(Visitor& visit, DutyInput& it) {
  visit("time", it.time);
  visit("request", it.request);
  visit("cuff_finished", it.cuff_finished);
  visit("may_inflate", it.may_inflate);
}

// A sensor that is in both `ended` and `started` stays on, and begins its next result.
struct Duty {
  std::uint8_t sensing{};  // a bit for each Sensor. Keep these on
  std::uint8_t started{};  // a bit for each Sensor
  // a bit for each Sensor. Assess these now; the cuff is here only if it ran out of time, and must then vent
  std::uint8_t ended{};
  bool read_temperature{};
  bool upload{};      // Send what is stored
  Instant wake_at{};  // Nothing changes before this, short of a request or the cuff's end
};

template <class Visitor>
void fields(Visitor& visit, Duty& it) {
  visit("sensing", it.sensing);
  visit("started", it.started);
  visit("ended", it.ended);
  visit("read_temperature", it.read_temperature);
  visit("upload", it.upload);
  visit("wake_at", it.wake_at);
}

// In seconds.
inline constexpr std::uint32_t kUsualCuffInterval = 1800;

struct CuffScheduleConfig {
  std::uint32_t interval_seconds = kUsualCuffInterval;  // up to 604800. From 300; 0 measures only by hand
  Instant first_due{};                                  // Within 1e18 ms of zero
};

template <class Visitor>
void fields(Visitor& visit, CuffScheduleConfig& it) {
  visit("interval_seconds", it.interval_seconds);
  visit("first_due", it.first_due);
}

inline Status check(const CuffScheduleConfig& it) {
  if (!(it.interval_seconds <= kLongestSetting)) return Status::kBadParameter;
  return Status::kOk;
}

// From the motion detectors.
struct CuffWearer {
  bool rested{};  // Still for the last 3 min
  bool moving{};  // Now
  bool lying{};
};

template <class Visitor>
void fields(Visitor& visit, CuffWearer& it) {
  visit("rested", it.rested);
  visit("moving", it.moving);
  visit("lying", it.lying);
}

struct CuffScheduleInput {
  Instant time{};
  CuffWearer wearer{};
  bool by_hand{};     // The wearer's button
  bool finished{};    // The cuff has vented, with this reading
  float systolic{};   // mmHg
  float diastolic{};  // mmHg
};

template <class Visitor>
void fields(Visitor& visit, CuffScheduleInput& it) {
  visit("time", it.time);
  visit("wearer", it.wearer);
  visit("by_hand", it.by_hand);
  visit("finished", it.finished);
  visit("systolic", it.systolic);
  visit("diastolic", it.diastolic);
}

enum class CuffPhase : std::uint8_t {
  kIdle,
  kWaiting,  // A measurement is due: ask the wearer to rest
  kStart,    // Inflate now; given once
  kMeasuring,
};
constexpr CuffPhase last_of(CuffPhase) { return CuffPhase::kMeasuring; }

// What to store and send. Show the class to the wearer.
struct CuffRecord {
  Instant time{};                // Of the start
  float systolic = math::kNan;   // mmHg. NaN if the measurement failed
  float diastolic = math::kNan;  // mmHg
  WhoClass who_class = WhoClass::kNone;
  bool moving{};  // Not rested before the measurement, or moving during it
  bool lying{};   // At any time during it
  bool manual{};
};

template <class Visitor>
void fields(Visitor& visit, CuffRecord& it) {
  visit("time", it.time);
  visit("systolic", it.systolic);
  visit("diastolic", it.diastolic);
  visit("who_class", it.who_class);
  visit("moving", it.moving);
  visit("lying", it.lying);
  visit("manual", it.manual);
}

struct CuffStep {
  CuffPhase phase{};
  Instant next_due{};
  std::uint32_t missed{};  // Due times that passed without a step, as when the device was off
  CuffRecord record{};     // Of the measurement that has just finished, if any
};

template <class Visitor>
void fields(Visitor& visit, CuffStep& it) {
  visit("phase", it.phase);
  visit("next_due", it.next_due);
  visit("missed", it.missed);
  visit("record", it.record);
}

}  // namespace wbs::care
