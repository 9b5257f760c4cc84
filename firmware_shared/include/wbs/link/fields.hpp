// The fields of each body, in their order on the wire. A later release may append fields and enumerators, and no more.
#pragma once

#include "wbs/link/messages.hpp"
#include "wbs/link/wire.hpp"

namespace wbs::link {

constexpr auto last_of(const Wire&, DeviceKind) { return DeviceKind::kCuff; }
constexpr auto last_of(const Wire&, Signal) { return Signal::kTemperature; }
constexpr auto last_of(const Wire&, BeatSource) { return BeatSource::kPulse; }
constexpr auto last_of(const Wire&, CuffFault) { return CuffFault::kCanceled; }
constexpr auto last_of(const Wire&, Outcome) { return Outcome::kStorageFault; }
constexpr auto last_of(const Wire&, Setting) { return Setting::kNone; }
constexpr auto last_of(const Wire&, bp::CuffFailure) { return bp::CuffFailure::kIncomplete; }
constexpr auto last_of(const Wire&, bp::CufflessModel) { return bp::CufflessModel::kLogPttSa; }
constexpr auto last_of(const Wire&, care::AlarmKind) { return care::AlarmKind::kAtrialFibrillation; }
constexpr auto last_of(const Wire&, care::AlarmPriority) { return care::AlarmPriority::kHigh; }
constexpr auto last_of(const Wire&, care::AlarmReason) { return care::AlarmReason::kEvidenceLost; }
constexpr auto last_of(const Wire&, care::AlertCause) { return care::AlertCause::kUnanswered; }
constexpr auto last_of(const Wire&, care::CareState) { return care::CareState::kAlert; }
constexpr auto last_of(const Wire&, care::LimitChoice) { return care::LimitChoice::kAerobic; }
constexpr auto last_of(const Wire&, care::WhoClass) { return care::WhoClass::kNone; }
constexpr auto last_of(const Wire&, care::Zone) { return care::Zone::kNone; }
constexpr auto last_of(const Wire&, motion::WearState) { return motion::WearState::kPossiblyUnconscious; }

template <class Visitor>
void fields(Visitor& visit, care::DutyConfig& it) {
  visit("period_seconds", it.period_seconds);
  visit("optical_seconds", it.optical_seconds);
  visit("ecg_seconds", it.ecg_seconds);
  visit("temperature_period_seconds", it.temperature_period_seconds);
  visit("upload_period_seconds", it.upload_period_seconds);
  visit("continuous", it.continuous);
}

template <class Visitor>
void fields(Visitor& visit, care::Limits& it) {
  visit("resting", it.resting);
  visit("aerobic", it.aerobic);
}

template <class Visitor>
void fields(Visitor& visit, care::AlarmLimits& it) {
  visit("asystole_seconds", it.asystole_seconds);
  visit("bradycardia_bpm", it.bradycardia_bpm);
  visit("tachycardia_bpm", it.tachycardia_bpm);
  visit("exercise_bpm", it.exercise_bpm);
  visit("recovery_seconds", it.recovery_seconds);
  visit("spo2_percent", it.spo2_percent);
  visit("spo2_seconds", it.spo2_seconds);
  visit("stillness_seconds", it.stillness_seconds);
}

template <class Visitor>
void fields(Visitor& visit, bp::CufflessEquation& it) {
  visit("mmhg", it.mmhg);
  visit("per_delay", it.per_delay);
  visit("per_sa", it.per_sa);
}

template <class Visitor>
void fields(Visitor& visit, bp::CalibratedRange& it) {
  visit("lowest", it.lowest);
  visit("highest", it.highest);
}

template <class Visitor>
void fields(Visitor& visit, bp::CufflessProfile& it) {
  visit("model", it.model);
  visit("delay", it.delay);
  visit("sa", it.sa);
  visit("systolic", it.systolic);
  visit("diastolic", it.diastolic);
  visit("pulse_pressure", it.pulse_pressure);
  visit("systolic_range", it.systolic_range);
  visit("diastolic_range", it.diastolic_range);
}

template <class Visitor>
void fields(Visitor& visit, Settings& it) {
  visit("duty", it.duty);
  visit("cuff_interval_seconds", it.cuff_interval_seconds);
  visit("limits", it.limits);
  visit("limit_choice", it.limit_choice);
  visit("alarm_limits", it.alarm_limits);
  visit("upright", it.upright);
  visit("cuffless", it.cuffless);
  visit("spo2_curve", it.spo2_curve);
  visit("streaming", it.streaming);
}

template <class Visitor>
void fields(Visitor& visit, DeviceStatus& it) {
  visit("kind", it.kind);
  visit("battery", it.battery);
  visit("memory", it.memory);
  visit("pending", it.pending);
  visit("dropped_stored", it.dropped_stored);
  visit("dropped_live", it.dropped_live);
  visit("rejected", it.rejected);
  visit("storage_faults", it.storage_faults);
}

template <class Visitor>
void fields(Visitor& visit, Channel& it) {
  visit("signal", it.signal);
  visit("scale", it.scale);
  visit("zero", it.zero);
}

template <class Visitor>
void fields(Visitor& visit, Stream& it) {
  visit("stream", it.stream);
  visit("rate_hz", it.rate_hz);
  visit.list("channels", it.channels, it.channel_count);
}

template <class Visitor>
void fields(Visitor& visit, Samples& it) {
  visit("stream", it.stream);
  visit("channel_count", it.channel_count);
  visit("first", it.first);
  visit.list("packed", it.packed, it.size);
}

template <class Visitor>
void fields(Visitor& visit, Beat& it) {
  visit("source", it.source);
  visit("interval", it.interval);
  visit("quality", it.quality);
  visit("unusual", it.unusual);
}

template <class Visitor>
void fields(Visitor& visit, Vitals& it) {
  visit("heart_rate", it.heart_rate);
  visit("heart_rate_quality", it.heart_rate_quality);
  visit("spo2", it.spo2);
  visit("spo2_quality", it.spo2_quality);
  visit("pat", it.pat);
  visit("ptt", it.ptt);
  visit("sa", it.sa);
  visit("transit_quality", it.transit_quality);
  visit("systolic", it.systolic);
  visit("diastolic", it.diastolic);
  visit("mean", it.mean);
  visit("pressure_quality", it.pressure_quality);
  visit("qrs", it.qrs);
  visit("qt", it.qt);
  visit("activity", it.activity);
  visit("cadence", it.cadence);
  visit("temperature", it.temperature);
  visit("taken", it.taken);
  visit("who_class", it.who);
  visit("cuff_failure", it.cuff_failure);
  visit("cuff_fault", it.cuff_fault);
  visit("cuffless", it.cuffless);
  visit("outside", it.outside);
  visit("irregular", it.irregular);
  visit("moving", it.moving);
  visit("lying", it.lying);
  visit("manual", it.manual);
  visit("aerobic", it.aerobic);
  visit("wear", it.wear);
  visit("state", it.state);
  visit("patterns", it.patterns);
  visit("zones", it.zones);
}

template <class Visitor>
void fields(Visitor& visit, EcgStrip& it) {
  visit("lead", it.lead);
  visit("rate_hz", it.rate_hz);
  visit("first", it.first);
  visit("last", it.last);
  visit.list("microvolts", it.microvolts, it.count);
}

template <class Visitor>
void fields(Visitor& visit, Alarm& it) {
  visit("kind", it.kind);
  visit("priority", it.priority);
  visit("reason", it.reason);
  visit("raised", it.raised);
  visit("value", it.value);
}

template <class Visitor>
void fields(Visitor& visit, Alert& it) {
  visit("cause", it.cause);
  visit("raised", it.raised);
  visit("urgent", it.urgent);
  visit("parameters", it.parameters);
  visit("patterns", it.patterns);
  visit("values", it.values);
  visit("zones", it.zones);
}

template <class Visitor>
void fields(Visitor& visit, ClockChanged& it) {
  visit("previous", it.previous);
}

template <class Visitor>
void fields(Visitor& visit, Answer& it) {
  visit("boot", it.boot);
  visit("sequence", it.sequence);
  visit("outcome", it.outcome);
  visit("refused", it.refused);
}

template <class Visitor>
void fields(Visitor& visit, CurrentSettings& it) {
  fields(visit, it.settings);
}

template <class Visitor>
void fields(Visitor& visit, Acknowledge& it) {
  visit("boot", it.boot);
  visit("sequence", it.sequence);
}

template <class Visitor>
void fields(Visitor& visit, Measure& it) {
  visit("sensors", it.sensors);
}

template <class Visitor>
void fields(Visitor& visit, ShowText& it) {
  visit.list("text", it.text, it.size);
}

template <class Visitor>
void fields(Visitor& visit, SetClock& it) {
  visit("now", it.now);
}

template <class Visitor>
void fields(Visitor&, GetSettings&) {}

template <class Visitor>
void fields(Visitor& visit, SetSettings& it) {
  visit.optional("duty", it.settings.duty, it.present[0]);
  visit.optional("cuff_interval_seconds", it.settings.cuff_interval_seconds, it.present[1]);
  visit.optional("limits", it.settings.limits, it.present[2]);
  visit.optional("limit_choice", it.settings.limit_choice, it.present[3]);
  visit.optional("alarm_limits", it.settings.alarm_limits, it.present[4]);
  visit.optional("upright", it.settings.upright, it.present[5]);
  visit.optional("cuffless", it.settings.cuffless, it.present[6]);
  visit.optional("spo2_curve", it.settings.spo2_curve, it.present[7]);
  visit.optional("streaming", it.settings.streaming, it.present[8]);
}

template <class Visitor>
void fields(Visitor&, Download&) {}

template <class Visitor>
void fields(Visitor&, CalibrateUpright&) {}

template <class... Message, class Use>
void with_one_of(Type type, const Use& use) {
  ((type == Message::kType ? use(Message{}) : void()), ...);
}

// Calls `use` with a fresh body of this type, if it is known.
template <class Use>
void with_body_of(Type type, const Use& use) {
  with_one_of<DeviceStatus, Stream, Samples, Beat, Vitals, EcgStrip, Alarm, Alert, ClockChanged, Answer,
              CurrentSettings, Acknowledge, Measure, ShowText, SetClock, GetSettings, SetSettings, Download,
              CalibrateUpright>(type, use);
}

// False if the body is too short or holds a value out of range. Bytes after the known fields are ignored.
template <class Message>
bool read_body(const Frame& frame, Message& message) {
  Wire wire = Wire::reading(frame.body, frame.body_size);
  fields(wire, message);
  return wire.ok();
}

// A writing Wire stores nothing in the fields, so this needs no copy of them.
template <class Message>
void write_fields(Wire& writer, const Message& message) {
  fields(writer, const_cast<Message&>(message));
}

inline Wire body_writer(Packet& packet) { return Wire::writing(packet.data() + kHeaderSize, kLargestBody); }

}  // namespace wbs::link
