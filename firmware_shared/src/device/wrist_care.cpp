// The wrist unit's decisions: what to measure, send and show.
#include <algorithm>

#include "pressure_messages.hpp"
#include "wbs/device/wrist.hpp"

namespace wbs::device {
namespace {

using care::AlarmKind;
using care::Sensor;

constexpr care::Bits kHeartSensors = care::bits_for(Sensor::kOptical, Sensor::kEcg);
constexpr Milliseconds kLongestWaitForStillness = 120'000;
constexpr Milliseconds kTextTime = 3'600'000;
// A strip fills as much storage as some hours of results.
constexpr Milliseconds kBetweenRoutineStrips = care::from_seconds(4 * 3600);
constexpr Milliseconds kBetweenAlarmStrips = 120'000;
constexpr Milliseconds kTimeToFindBeats = 8000;
constexpr Milliseconds kSearchForHeart = 20'000;
constexpr float kSpoilsCuff = 0.05F;  // the level of activity, in g

struct AlarmText {
  AlarmKind kind;
  std::string_view text;
};

// The gravest first. While one sounds, the heart is watched without a pause.
constexpr std::array<AlarmText, 7> kAlarmTexts{{{AlarmKind::kAsystole, "Alarm: no heartbeat"},
                                                {AlarmKind::kVentricularFibrillation, "Alarm: heart rhythm"},
                                                {AlarmKind::kVentricularTachycardia, "Alarm: heart rhythm"},
                                                {AlarmKind::kBradycardia, "Alarm: slow pulse"},
                                                {AlarmKind::kTachycardia, "Alarm: fast pulse"},
                                                {AlarmKind::kFall, "Alarm: fall"},
                                                {AlarmKind::kLowSpo2, "Alarm: low oxygen"}}};

// By care::WearerMessage.
constexpr std::array<std::string_view, 9> kWearerTexts{"",
                                                       "All is well",
                                                       "Slightly outside normal",
                                                       "No reading",
                                                       "Check that the unit fits",
                                                       "Measuring again: keep still",
                                                       "More measurements: keep still",
                                                       "Outside your range",
                                                       "Alerting the center"};

bool same_duty(const care::DutyConfig& a, const care::DutyConfig& b) {
  return a.period_seconds == b.period_seconds && a.optical_seconds == b.optical_seconds &&
         a.ecg_seconds == b.ecg_seconds && a.continuous == b.continuous &&
         a.temperature_period_seconds == b.temperature_period_seconds &&
         a.upload_period_seconds == b.upload_period_seconds;
}

const care::Finding& finding_of(const care::Assessment& assessment, care::Parameter parameter) {
  return assessment.findings[static_cast<std::size_t>(parameter)];
}

}  // namespace

void Wrist::obey(const Requests& requests) {
  if (requests.settings_changed) apply_settings();
  if (requests.text_shown) {
    text_until_ = node_.now() + kTextTime;
    shown_ = "?";  // none of ours
  }
  if (requests.measure == 0) return;
  schedule_.request(requests.measure);
  manual_ |= requests.measure;
  if (care::has(requests.measure, Sensor::kEcg)) want_strip(0);
}

// The node has checked them. A new schedule makes everything due, so the same one is left running.
void Wrist::apply_settings() {
  const Settings& settings = node_.settings();
  static_cast<void>(assessor_.set_limits(settings.limits));
  assessor_.choose_limits(settings.limit_choice);
  static_cast<void>(monitor_.set_limits(settings.alarm_limits));
  monitor_.set_spo2_curve(settings.spo2_curve);
  if (same_duty(duty_, settings.duty)) return;
  duty_ = settings.duty;
  static_cast<void>(schedule_.configure(duty_));
}

void Wrist::press() {
  if (cuff_.busy()) {
    cuff_.cancel(CuffFault::kCanceled);
  } else if (node_.now() < text_until_) {
    text_until_ = 0;
  } else {
    obey({care::kAllSensors});
  }
}

void Wrist::sound(const link::Alarm& event) {
  node_.send(event, node_.now(), Delivery::kAlarm);
  step_at_ = node_.now();
  if (!event.raised) return;
  if (event.reason == care::AlarmReason::kNoPulse) pulse_missed_ = node_.now();
  if (event.kind != AlarmKind::kNoSignal) want_strip(kBetweenAlarmStrips);
  if (event.priority == care::AlarmPriority::kHigh || event.kind == AlarmKind::kLowSpo2) text_until_ = 0;
  if (event.kind == AlarmKind::kAsystole || event.kind == AlarmKind::kVentricularFibrillation) {
    cuff_.cancel(CuffFault::kCanceled);
  }
}

void Wrist::step() {
  const Milliseconds now = node_.now();
  step_at_ = now + 1000 - (now - started_) % 1000;
  const WristMonitor::Movement& movement = monitor_.movement();
  assessor_.observe(now, movement.exercising, false);
  if (movement.level > kSpoilsCuff) {
    cuff_.note_movement();
    moved_ |= sensing_;
  } else {
    still_at_ = now;
  }

  const care::Bits cuff = care::bits_for(Sensor::kCuff);
  const care::Bits measured = std::exchange(cuff_ended_, false) ? cuff : 0;
  if (measured != 0) schedule_.cuff_finished(now);
  schedule_.request(monitor_.take_fall() ? kHeartSensors : sensors_held_by_alarm());
  const care::Duty duty = schedule_.step(now, may_inflate());
  if (care::has(duty.ended, Sensor::kCuff)) cuff_.cancel(CuffFault::kTimeout);
  if (care::has(duty.started, Sensor::kCuff)) cuff_.measure();
  if (care::has(duty.started, Sensor::kEcg) && now - strip_time_ >= kBetweenRoutineStrips) strip_wanted_ = true;
  if (duty.read_temperature) temperature_ = scaled(board_->read(Input::kTemperature), kCelsiusPerCount);
  wear_ = wear_monitor_.update({{now}, movement.level, duty.read_temperature ? temperature_ : math::kNan});

  assess(care::without(duty.ended, cuff) | measured);
  care::Bits wanted = look_for_heart();
  wanted |= duty.sensing;
  wanted |= sensors_held_by_alarm();
  switch_sensors(cuff_.busy() ? care::without(wanted, care::bits_for(Sensor::kOptical)) : wanted);
  if (duty.upload) node_.upload();
  show();
}

// The light alone cannot tell a stopped heart from a loose strap, so a missing pulse starts the ECG. Returns the
// sensors to keep on.
care::Bits Wrist::look_for_heart() {
  const Milliseconds searched = node_.now() - pulse_missed_;
  if (searched >= kSearchForHeart) return 0;
  if (searched >= kTimeToFindBeats && !monitor_.movement().moving && !cuff_.busy()) monitor_.presume_heart();
  return kHeartSensors;
}

// The sensors that an alarm keeps on, since it could not end without them.
care::Bits Wrist::sensors_held_by_alarm() const {
  for (const AlarmText& alarm : kAlarmTexts) {
    if (monitor_.active(alarm.kind)) return kHeartSensors;
  }
  return 0;
}

bool Wrist::may_inflate() const {
  const Milliseconds now = node_.now();
  const bool arrested = monitor_.active(AlarmKind::kAsystole) || monitor_.active(AlarmKind::kVentricularFibrillation);
  const bool still_or_overdue = still_at_ == now || now - still_at_ >= kLongestWaitForStillness;
  return !arrested && now - pulse_missed_ >= kSearchForHeart && still_or_overdue && !cuff_.busy() &&
         now - started_ >= CuffGuard::kPause && wear_ != motion::WearState::kTakenOff;
}

void Wrist::assess(care::Bits ended) {
  care::Results results;
  monitor_.collect(ended, results);
  if (care::has(ended, Sensor::kCuff)) {
    const bp::CuffEstimate& estimate = cuff_.outcome().estimate;
    results.taken = ended;
    results.systolic = {estimate.systolic, estimate.quality};
    results.diastolic = {estimate.diastolic, estimate.quality};
    results.pulse[static_cast<std::size_t>(Sensor::kCuff)] = {estimate.pulse, estimate.quality};
  }
  const care::Assessment& assessment = assessor_.assess(node_.now(), results);
  const care::Decision& decision = escalation_.decide(node_.now(), assessment);
  schedule_.request(decision.measure);
  if (decision.show != care::WearerMessage::kNone) message_ = decision.show;
  if (ended != 0) note_wear(assessment);
  send_alert(assessment, decision);
  if (decision.send != care::Dispatch::kNone) send_vitals(results, assessment, decision);
  manual_ = care::without(manual_, ended);
  moved_ = care::without(moved_, ended);
}

void Wrist::note_wear(const care::Assessment& assessment) {
  bool emergency = sensors_held_by_alarm() != 0;
  for (std::size_t p = 0; p < care::kParameterCount; ++p) {
    emergency = emergency || (care::has(assessment.fresh, p) &&
                              care::severity_of(assessment.findings[p].zone) == care::kHighRiskLevel);
  }
  motion::WearEvidence evidence{{node_.now()}};
  evidence.vitals = assessment.fresh != 0 ? motion::VitalsOutcome::kNormal : motion::VitalsOutcome::kNoSignal;
  if (emergency) evidence.vitals = motion::VitalsOutcome::kEmergency;
  wear_ = wear_monitor_.update(evidence);

  // No pulse in a still wearer: ask the ECG, also when an earlier alarm for a lost signal still stands.
  const bool pulseless = assessment.taken == care::bits_for(Sensor::kOptical) && assessment.fresh == 0;
  if (pulseless && !monitor_.movement().moving && wear_ != motion::WearState::kTakenOff) pulse_missed_ = node_.now();
}

void Wrist::send_vitals(const care::Results& results, const care::Assessment& assessment,
                        const care::Decision& decision) {
  link::Vitals vitals;
  vitals.taken = results.taken;
  if (care::has(assessment.fresh, care::Parameter::kPulse)) {
    vitals.heart_rate = finding_of(assessment, care::Parameter::kPulse).value;
    for (const care::Measured& pulse : results.pulse) {
      vitals.heart_rate_quality = std::max(vitals.heart_rate_quality, pulse.quality);
    }
  }
  vitals.spo2 = results.spo2.value;
  vitals.spo2_quality = results.spo2.quality;
  if (care::has(assessment.fresh, care::Parameter::kQrs)) {
    vitals.qrs = monitor_.intervals().qrs;
    vitals.qt = monitor_.intervals().qt;
  }
  if (care::has(results.taken, Sensor::kCuff)) add_pressure(cuff_.outcome(), vitals);
  vitals.activity = monitor_.movement().level;
  vitals.cadence = monitor_.movement().cadence;
  vitals.temperature = temperature_;
  vitals.moving = (moved_ & results.taken) != 0;
  vitals.manual = (manual_ & results.taken) != 0;
  vitals.aerobic = assessment.aerobic;
  vitals.wear = wear_;
  vitals.state = decision.state;
  vitals.patterns = assessment.patterns;
  for (std::size_t p = 0; p < care::kParameterCount; ++p) {
    if (care::has(assessment.fresh, p)) vitals.zones[p] = assessment.findings[p].zone;
    if (care::has(assessment.errors, p)) vitals.zones[p] = care::Zone::kError;
  }
  const bool awaited = decision.send > care::Dispatch::kStore || vitals.manual || sensors_held_by_alarm() != 0;
  node_.send(vitals, node_.now(), awaited ? Delivery::kReport : routine_delivery(node_));
}

void Wrist::send_alert(const care::Assessment& assessment, const care::Decision& decision) {
  const bool raised = decision.send == care::Dispatch::kAlarm;
  if (!raised && !(alerted_ && decision.state != care::CareState::kAlert)) return;
  alerted_ = raised;
  link::Alert alert{decision.cause, raised, decision.urgent, decision.parameters, assessment.patterns};
  for (std::size_t p = 0; p < care::kParameterCount; ++p) {
    alert.zones[p] = assessment.findings[p].zone;
    if (alert.zones[p] != care::Zone::kNone) alert.values[p] = assessment.findings[p].value;
  }
  node_.send(alert, node_.now(), Delivery::kAlarm);
  if (!raised) return;
  want_strip(kBetweenAlarmStrips);
  text_until_ = 0;
}

// For the center, at once. One that is being recorded serves.
void Wrist::want_strip(Milliseconds since_last) {
  if (node_.now() - strip_asked_ < since_last) return;
  strip_asked_ = node_.now();
  strip_urgent_ = true;
  if (strip_left_ > 0) return;
  strip_wanted_ = true;
  schedule_.request(care::bits_for(Sensor::kEcg));
}

// The center's message stays until the button is pressed, but an alarm that is raised later takes the display.
void Wrist::show() {
  std::string_view text = cuff_.busy() ? "Measuring: keep still" : kWearerTexts[static_cast<std::size_t>(message_)];
  Urgency urgency = cuff_.busy() || message_ >= care::WearerMessage::kCheckSensor ? Urgency::kNotice : Urgency::kNone;
  if (alerted_) urgency = Urgency::kAlarm;
  for (const AlarmText& alarm : kAlarmTexts) {
    if (!monitor_.active(alarm.kind)) continue;
    text = alarm.text;
    urgency = Urgency::kAlarm;
    break;
  }
  if (node_.now() < text_until_ || (text == shown_ && urgency == urgency_)) return;
  shown_ = text;
  urgency_ = urgency;
  show_text(*board_, urgency, text);
}

}  // namespace wbs::device
