#include "wbs/care/escalation.hpp"

#include <algorithm>

namespace wbs::care {
namespace {

constexpr Bits kBothPressures = bits_for(Parameter::kSystolic, Parameter::kDiastolic);

Bits with_both_pressures(Bits parameters) {
  return (parameters & kBothPressures) != 0 ? static_cast<Bits>(parameters | kBothPressures) : parameters;
}

bool are_several(Bits parameters) {
  const unsigned distinct = without(with_both_pressures(parameters), bits_for(Parameter::kDiastolic));
  return (distinct & (distinct - 1U)) != 0;
}

}  // namespace

Status Escalation::configure(const EscalationConfig& config) {
  if (const Status status = check(config); status != Status::kOk) return status;
  *this = {};
  config_ = config;
  return Status::kOk;
}

const Decision& Escalation::decide(Milliseconds now, const Assessment& assessment) {
  const Picture picture = picture_of(assessment);
  const CareState before = decision_.state;
  decision_.measure = 0;
  decision_.send = assessment.taken != 0 ? Dispatch::kStore : Dispatch::kNone;
  taken_ = before == CareState::kWell ? assessment.taken : static_cast<Bits>(taken_ | assessment.taken);
  unsettled_ = without(static_cast<Bits>(unsettled_ | picture.out), picture.settled);

  if (are_several(picture.out)) alert(now, AlertCause::kSeveralOut, picture.out, true);
  switch (decision_.state) {
    case CareState::kWell:
      start_over(now, assessment, picture);
      break;
    case CareState::kRemeasure:
      await_repeat(now, assessment, picture);
      break;
    case CareState::kFollowUp:
      await_others(now, assessment, picture);
      break;
    case CareState::kWatch:
    case CareState::kAlert:
      keep_watch(now, assessment, picture);
      break;
  }

  const bool changed = decision_.state != before;
  const bool concerns_center = before >= CareState::kWatch || decision_.state >= CareState::kWatch;
  const bool news = without(assessment.patterns, patterns_) != 0 || without(assessment.failing, failing_) != 0;
  if (news || (concerns_center && (changed || assessment.fresh != 0))) {
    decision_.send = std::max(decision_.send, Dispatch::kReport);
  }
  patterns_ = assessment.patterns;
  failing_ = assessment.failing;
  decision_.show = changed || assessment.taken != 0 ? message(assessment, picture) : WearerMessage::kNone;
  return decision_;
}

Escalation::Picture Escalation::picture_of(const Assessment& assessment) const {
  Picture picture;
  bool lasting = false;
  for (std::size_t p = 0; p < kParameterCount; ++p) {
    const Finding& finding = assessment.findings[p];
    const int severity = severity_of(finding.zone);
    const bool out = severity >= config_.out_from;
    const bool mean_out = severity_of(finding.mean_zone) >= config_.out_from;
    if (severity >= kDeviantLevel) picture.deviant |= bits_for(p);
    if (out) picture.out |= bits_for(p);
    if (severity == kHighRiskLevel) picture.high_risk |= bits_for(p);
    if (finding.zone != Zone::kNone && !out && !mean_out) picture.settled |= bits_for(p);
    lasting = lasting || (out && mean_out && finding.mean_of_five);
  }
  if (lasting) picture.cause = AlertCause::kLasting;
  if (picture.out != 0 && assessment.patterns != 0) picture.cause = AlertCause::kPattern;
  if (picture.high_risk != 0) picture.cause = AlertCause::kHighRisk;
  return picture;
}

void Escalation::start_over(Milliseconds now, const Assessment& assessment, const Picture& picture) {
  taken_ = assessment.taken;
  enter(now, picture.out != 0 ? CareState::kRemeasure : CareState::kWell, picture.out);
  decision_.measure = sensors_for(picture.out);
  unsettled_ = picture.out;
  high_risk_ = picture.high_risk != 0;
}

void Escalation::await_repeat(Milliseconds now, const Assessment& assessment, const Picture& picture) {
  const Bits suspects = decision_.parameters;
  const bool is_overdue = now - since_ >= from_seconds(config_.answer_seconds);
  // A later reading, such as the next day's, is no repeat and excuses nothing.
  if ((assessment.fresh & suspects) == 0 || (is_overdue && high_risk_ && picture.high_risk == 0)) {
    if (!is_overdue) {
      decision_.measure = sensors_for(suspects) & assessment.taken;  // it failed, so try again
    } else if (high_risk_) {
      alert(now, AlertCause::kUnanswered, suspects, true);
    } else {
      enter(now, CareState::kWatch, suspects);
    }
  } else if ((picture.out & with_both_pressures(suspects)) == 0) {
    start_over(now, assessment, picture);
  } else if (picture.high_risk != 0) {
    alert(now, AlertCause::kHighRisk, picture.out, true);
  } else {
    enter(now, CareState::kFollowUp, picture.out);
    ask_for_others();
    awaited_ = decision_.measure;
    answered_ = awaited_ == 0;
    if (answered_) await_others(now, assessment, picture);
  }
}

void Escalation::await_others(Milliseconds now, const Assessment& assessment, const Picture& picture) {
  answered_ = answered_ || ((assessment.taken & awaited_) != 0 && assessment.fresh != 0);
  awaited_ = without(awaited_, assessment.taken);
  if (awaited_ != 0 && now - since_ < from_seconds(config_.answer_seconds) && picture.high_risk == 0) return;
  const Bits suspects = with_both_pressures(decision_.parameters);
  if (without(picture.out, suspects) != 0 || (unsettled_ & suspects) == 0) {
    start_over(now, assessment, picture);
  } else if (picture.cause != AlertCause::kNone) {
    alert(now, picture.cause, picture.out, picture.high_risk != 0);
  } else if (!answered_) {
    alert(now, AlertCause::kUnanswered, decision_.parameters, false);
  } else {
    enter(now, CareState::kWatch, decision_.parameters);
  }
}

void Escalation::keep_watch(Milliseconds now, const Assessment& assessment, const Picture& picture) {
  const bool alerted = decision_.state == CareState::kAlert;
  const bool spread = without(picture.out, with_both_pressures(decision_.parameters)) != 0;
  if (unsettled_ == 0 || (spread && !alerted)) {
    start_over(now, assessment, picture);
  } else if (picture.cause != AlertCause::kNone && (assessment.fresh & picture.out) != 0) {
    alert(now, picture.cause, picture.out, picture.high_risk != 0);
  }
  if (decision_.state >= CareState::kWatch && now - since_ >= from_seconds(config_.recheck_seconds)) {
    decision_.measure |= sensors_for(unsettled_);
    since_ = now;
  }
}

void Escalation::enter(Milliseconds now, CareState state, Bits parameters) {
  decision_.state = state;
  decision_.parameters = parameters;
  decision_.cause = AlertCause::kNone;
  decision_.urgent = false;
  since_ = now;
}

void Escalation::alert(Milliseconds now, AlertCause cause, Bits parameters, bool urgent) {
  if (decision_.state != CareState::kAlert) {
    if (decision_.state != CareState::kFollowUp) ask_for_others();
    enter(now, CareState::kAlert, parameters);
  } else if (without(parameters, with_both_pressures(decision_.parameters)) == 0 && (decision_.urgent || !urgent)) {
    return;
  }
  decision_.parameters |= parameters;
  decision_.cause = cause;
  decision_.urgent = decision_.urgent || urgent;
  decision_.send = Dispatch::kAlarm;
}

void Escalation::ask_for_others() { decision_.measure = without(config_.sensors, taken_); }

Bits Escalation::sensors_for(Bits parameters) const {
  Bits sensors = 0;
  if ((parameters & kBothPressures) != 0) sensors |= bits_for(Sensor::kCuff);
  if (has(parameters, Parameter::kSpo2)) sensors |= bits_for(Sensor::kOptical);
  if (has(parameters, Parameter::kQrs)) sensors |= bits_for(Sensor::kEcg);
  // Any sensor gives a pulse, and they are listed by how little they ask of the wearer.
  for (std::size_t s = 0; s < kSensorCount && has(parameters, Parameter::kPulse); ++s) {
    if (has(config_.sensors, s)) {
      sensors |= bits_for(s);
      break;
    }
  }
  return sensors & config_.sensors;
}

WearerMessage Escalation::message(const Assessment& assessment, const Picture& picture) const {
  if (decision_.state == CareState::kAlert) return WearerMessage::kCenterAlerted;
  if ((assessment.failing & assessment.taken) != 0) return WearerMessage::kCheckSensor;
  if (decision_.state == CareState::kWatch) return WearerMessage::kOutOfRange;
  if (decision_.state == CareState::kFollowUp) return WearerMessage::kMoreMeasurements;
  if (decision_.state == CareState::kRemeasure) return WearerMessage::kRemeasuring;
  if (assessment.fresh == 0) return WearerMessage::kNoReading;
  return picture.deviant != 0 ? WearerMessage::kDeviant : WearerMessage::kAllWell;
}

}  // namespace wbs::care
