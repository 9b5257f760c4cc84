#include "wbs/care/alarm_logic.hpp"

#include <algorithm>
#include <new>

namespace wbs::care {
namespace {

using Kind = AlarmKind;
using Priority = AlarmPriority;
using Reason = AlarmReason;

// Root mean square acceleration in g.
constexpr float kStirs = 0.05F;
constexpr float kVigorous = 0.2F;

constexpr float kRateMargin = 1.1F;  // hysteresis: a ratio of rates
constexpr float kSpo2Margin = 2.0F;  // and percentage points

constexpr Milliseconds kReadingsApart = 2500;
constexpr Milliseconds kLowSpo2Apart = 2 * kReadingsApart;  // bridges a missed reading
constexpr Milliseconds kPulseSettles = 4000;                // after motion
constexpr Milliseconds kSpo2Settles = 9000;
constexpr Milliseconds kFibrillationLasts = 1500;  // beyond the detector's window
constexpr Milliseconds kRacingLasts = 2500;
constexpr Milliseconds kArrestHold = 3000;
constexpr Milliseconds kHold = 10'000;
constexpr Milliseconds kSignalHold = kHold / 2;
constexpr Milliseconds kSustainedMotion = 2 * kHold;  // vigorous for this long is exercise
constexpr Milliseconds kRelapse = 60'000;
constexpr Milliseconds kRelapseHold = 30'000;
constexpr Milliseconds kUnsupported = 30'000;
constexpr Milliseconds kLostAfter = 4000;
constexpr Milliseconds kPpgLostAfter = kLostAfter / 2;  // a flat PPG takes seconds to be marked lost
constexpr Milliseconds kBlindAfter = 10'000;
constexpr Milliseconds kUnreadableAfter = 60'000;  // while the other sensor still follows the heart
constexpr Milliseconds kComesToRest = 30'000;      // after a fall

constexpr Milliseconds kUpdatesApart = 1000;         // the longest break in a condition that each update tests
constexpr Milliseconds kExerciseReportSlack = 3000;  // tuned
constexpr Milliseconds kVigorousDebounce = 2000;

// Intervals over which a rate must show, to end an alarm.
constexpr std::size_t kArrestRecoveryRun = 3;
constexpr float kLeastRecoveryBpm = 20.0F;  // slower beats do not end an arrest
constexpr std::size_t kBradycardiaRecoveryRun = 4;
constexpr std::size_t kTachycardiaRecoveryRun = 8;

constexpr float kQuietHeight = 0.5F;  // of the usual beat's; a lead below it is silent, not noisy

Milliseconds span_of(float seconds) { return math::round_to_int(1000.0F * seconds); }
float seconds_of(Milliseconds span) { return static_cast<float>(span) / 1000.0F; }

}  // namespace

AlarmLogic::AlarmLogic() = default;

Status AlarmLogic::configure(const AlarmLimits& limits) {
  new (this) AlarmLogic();  // in place, since a temporary would take 2 KiB of stack
  return set_limits(limits);
}

Status AlarmLogic::set_limits(const AlarmLimits& limits) {
  if (check(limits) != Status::kOk) return Status::kBadParameter;
  limits_ = limits;
  return Status::kOk;
}

void AlarmLogic::set_ecg(Milliseconds now, std::size_t lead, SensorState state) {
  heart_.witnesses[lead].set_state(now, state);
  if (state != SensorState::kOn) heart_.waves[lead] = {};
}

void AlarmLogic::add_beat(std::size_t lead, const Heartbeat& beat) {
  heart_.witnesses[lead].add(beat, active(Kind::kAsystole));
}

void AlarmLogic::add_spo2(Milliseconds now, float percent) {
  // Motion modulates both colors alike, which reads as a steady, false 85 %.
  if (now - moved_ < kSpo2Settles) return;
  if (!(percent > 0.0F && percent <= 100.0F)) {
    spo2_missing_.extend(now, kReadingsApart);
    return;
  }
  spo2_missing_ = {};
  spo2_ = percent;
  if (percent < limits_.spo2_percent) {
    spo2_low_.extend(now, kLowSpo2Apart);
  } else {
    spo2_low_ = {};
  }
  if (percent >= limits_.spo2_percent + kSpo2Margin) {
    spo2_normal_.extend(now, kReadingsApart);
  } else {
    spo2_normal_ = {};
  }
}

void AlarmLogic::add_motion(Milliseconds now, float level) {
  if (level > kShakes) moved_ = now;
  if (level > kVigorous) vigorous_.extend(now, kReadingsApart);
  if (vigorous_.length(now) >= kSustainedMotion) exercised_ = now;  // not all exercise has steps
  if (level > kStirs) {
    stirring_.extend(now, kReadingsApart);
    still_ = {};
  } else {
    still_.extend(now, kReadingsApart);  // also if the fall has broken the sensor
  }
  if (!math::is_finite(level)) motion_missing_.extend(now, kReadingsApart);
}

void AlarmLogic::add_fall(Milliseconds time, float peak) {
  fell_ = time;
  impact_ = peak;
}

void AlarmLogic::decide(Milliseconds now, Milliseconds known, Sink<AlarmEvent> sink) {
  const Turn turn{now, sink};
  heart_.shaken = now - moved_ < kPulseSettles;
  if (heart_.shaken) heart_.witnesses[HeartPanel::kPpg].excuse(now);
  if (any_in(SensorState::kOn, heart_.witnesses.size()) || any_in(SensorState::kLost, heart_.witnesses.size())) {
    decide_arrest(turn, known);
    decide_rates(turn);
  } else {
    for (Slot& alarm : slots_) alarm.supported = now;
    for (const Kind kind : {Kind::kAsystole, Kind::kVentricularFibrillation, Kind::kBradycardia, Kind::kTachycardia}) {
      slot(kind).open = now;
    }
  }
  decide_signal(turn);
  decide_spo2(turn);
  decide_fall(turn);
  if (irregular_) {
    raise(turn, Kind::kAtrialFibrillation, Priority::kLow, {Reason::kIrregularBeats});
  } else if (now - slot(Kind::kAtrialFibrillation).supported >= kUnsupported) {
    clear(turn, Kind::kAtrialFibrillation, Reason::kResolved);
  }
}

bool AlarmLogic::any_in(SensorState state, std::size_t witnesses) const {
  return std::any_of(heart_.witnesses.data(), heart_.witnesses.data() + witnesses,
                     [&](const HeartWitness& witness) { return witness.state() == state; });
}

bool AlarmLogic::arrested() const { return active(Kind::kAsystole) || active(Kind::kVentricularFibrillation); }

// Whether a minute has passed in which the leads were neither silent nor fibrillating.
bool AlarmLogic::drowned(Milliseconds now) const {
  const Milliseconds supported =
      std::max(slot(Kind::kAsystole).supported, slot(Kind::kVentricularFibrillation).supported);
  return now - supported >= kUnreadableAfter && !heart_.quiet(kQuietHeight);
}

// A heartbeat ends either, and so does the other of the two. Without any evidence they give way only to no_signal.
void AlarmLogic::decide_arrest(const Turn& turn, Milliseconds known) {
  const AlarmFinding waves = heart_.fibrillation(turn.now);
  if (waves) fibrillating_.extend(turn.now, kUpdatesApart);
  const bool fibrillates = waves && fibrillating_.length(turn.now) >= kFibrillationLasts;
  AlarmFinding pause = heart_.standstill(known, known == turn.now, span_of(limits_.asystole_seconds));
  // An ECG already known to be unreadable must also fall silent.
  const bool blind = active(Kind::kNoSignal) && slot(Kind::kNoSignal).priority == Priority::kMedium;
  if (blind && !heart_.quiet(kQuietHeight)) pause.reset();
  if (racing_.length(turn.now) >= kRacingLasts) pause.reset();  // that sounds as tachycardia
  if (active(Kind::kVentricularFibrillation) && any_in(SensorState::kOn, kMaxAlarmLeads)) {
    const Milliseconds since = turn.now - slot(Kind::kVentricularFibrillation).supported;
    const bool faded = heart_.quiet(HeartPanel::kTrace) && since >= kHold &&
                       !heart_.shows_rate(turn.now, kArrestRecoveryRun, 0.0F, math::kInfinity);
    pause = faded ? AlarmFinding{{Reason::kNoQrs, seconds_of(since)}} : AlarmFinding{};
  }
  if (!fibrillates && !pause && !arrested()) return;
  if (fibrillates) clear(turn, Kind::kAsystole, Reason::kSuperseded);
  if (pause) clear(turn, Kind::kVentricularFibrillation, Reason::kSuperseded);

  const bool beating = !waves && heart_.shows_rate(turn.now, kArrestRecoveryRun, kLeastRecoveryBpm, math::kInfinity);
  follow_arrest(turn, Kind::kVentricularFibrillation, fibrillates ? waves : AlarmFinding{}, beating);
  follow_arrest(turn, Kind::kAsystole, pause, beating);
  if (!active(Kind::kNoSignal) || (any_in(SensorState::kOn, kMaxAlarmLeads) && !drowned(turn.now))) return;
  clear(turn, Kind::kAsystole, Reason::kEvidenceLost);
  clear(turn, Kind::kVentricularFibrillation, Reason::kEvidenceLost);
}

void AlarmLogic::decide_rates(const Turn& turn) {
  const Milliseconds now = turn.now;
  if (arrested()) {
    clear(turn, Kind::kBradycardia, Reason::kSuperseded);
    clear(turn, Kind::kTachycardia, Reason::kSuperseded);
    return;
  }
  // Vigorous motion counts at once, since it takes a while to be recognized as exercise.
  const bool resting = now - exercised_ > span_of(limits_.recovery_seconds) + kExerciseReportSlack &&
                       vigorous_.length(now) < kVigorousDebounce;
  const float lowest = limits_.bradycardia_bpm;
  const float highest = resting ? limits_.tachycardia_bpm : std::max(limits_.tachycardia_bpm, limits_.exercise_bpm);
  follow_rate(turn, Kind::kBradycardia, heart_.slow(now, lowest), kBradycardiaRecoveryRun, kRateMargin * lowest,
              math::kInfinity);
  AlarmFinding fast = heart_.fast(now, highest);
  if (const AlarmFinding racing = heart_.racing(now, highest)) {
    racing_.extend(now, kUpdatesApart);
    if (!fast && racing_.length(now) >= kRacingLasts) fast = racing;
  }
  follow_rate(turn, Kind::kTachycardia, fast, kTachycardiaRecoveryRun, 0.0F, highest / kRateMargin);
}

// Moments without a readable rate neither prolong the alarm nor end it.
void AlarmLogic::follow_rate(const Turn& turn, Kind kind, const AlarmFinding& finding, std::size_t intervals,
                             float above_bpm, float below_bpm) {
  if (finding) raise(turn, kind, Priority::kHigh, *finding);
  Slot& alarm = slot(kind);
  if (!alarm.active) return;
  const bool readable = heart_.shows_rate(turn.now, intervals, 0.0F, math::kInfinity);
  const bool normal = heart_.shows_rate(turn.now, intervals, above_bpm, below_bpm);
  if (finding || (readable && !normal)) alarm.open = turn.now;
  const Milliseconds unsupported = turn.now - alarm.supported;
  const bool recovered = normal && (unsupported >= kRelapseHold || (!alarm.relapsed && turn.now - alarm.open >= kHold));
  if (recovered || (readable && unsupported >= kRelapse)) {
    clear(turn, kind, Reason::kResolved);
  } else if (!readable && unsupported >= kHold && active(Kind::kNoSignal)) {
    clear(turn, kind, Reason::kEvidenceLost);
  }
}

// Medium priority if nothing follows the heart, low if something still does.
void AlarmLogic::decide_signal(const Turn& turn) {
  const Milliseconds now = turn.now;
  const bool explained = (arrested() && !drowned(now)) || racing_.length(now) >= kRacingLasts;
  Milliseconds ecg_read = kLongAgo;
  for (std::size_t lead = 0; lead < kMaxAlarmLeads; ++lead) {
    HeartWitness& witness = heart_.witnesses[lead];
    if (witness.on() && explained) witness.excuse(now);
    if (witness.state() != SensorState::kOff) ecg_read = std::max(ecg_read, witness.last_read());
  }
  HeartWitness& ppg = heart_.witnesses[HeartPanel::kPpg];
  if (ppg.on() && explained) ppg.excuse(now);
  const bool has_ecg = ecg_read != kLongAgo;
  const bool has_ppg = ppg.state() != SensorState::kOff;
  const Milliseconds ecg_unread = now - ecg_read;
  const Milliseconds ppg_unread = has_ppg ? now - ppg.last_read() : now - kLongAgo;
  const bool ecg_lost = has_ecg && !any_in(SensorState::kOn, kMaxAlarmLeads);
  const bool ppg_lost = ppg.state() == SensorState::kLost;
  const bool blind = (has_ecg || has_ppg) && ecg_unread >= (ecg_lost ? kLostAfter : kBlindAfter) &&
                     (ppg_lost || ppg_unread >= kBlindAfter);
  if (ppg_lost) {
    ppg_missing_.extend(now, kUpdatesApart);
  } else {
    ppg_missing_ = {};
  }
  const bool ppg_gone = ppg_missing_.length(now) >= kPpgLostAfter;

  AlarmFinding found;
  if (has_ecg && (blind || ecg_unread >= (ecg_lost ? kLostAfter : kUnreadableAfter))) {
    found = AlarmCause{ecg_lost ? Reason::kEcgLost : Reason::kEcgUnreadable, seconds_of(ecg_unread)};
  } else if (ppg_gone) {
    found = AlarmCause{Reason::kPpgLost, seconds_of(std::max(ppg_unread, ppg_missing_.length(now)))};
  } else if (ppg.on() && (blind || ppg_unread >= kUnreadableAfter)) {
    found = AlarmCause{Reason::kNoPulse, seconds_of(ppg_unread)};
  } else if (motion_missing_.length(now) >= kLostAfter) {
    found = AlarmCause{Reason::kAccelerometerLost, seconds_of(motion_missing_.length(now))};
  } else if (spo2_missing_.length(now) >= kUnreadableAfter && !arrested()) {
    found = AlarmCause{Reason::kSpo2Lost, seconds_of(spo2_missing_.length(now))};
  }

  Slot& alarm = slot(Kind::kNoSignal);
  // A sensor that has only just been switched on has not yet shown that it works.
  const bool proven = std::any_of(heart_.witnesses.begin(), heart_.witnesses.end(),
                                  [&](const HeartWitness& witness) { return witness.beating_since(now - kLostAfter); });
  if (found || (alarm.priority == Priority::kMedium && !proven && !arrested() && !heart_.shaken)) alarm.open = now;
  if (found) {
    if (blind && alarm.priority == Priority::kLow) clear(turn, Kind::kNoSignal, Reason::kSuperseded);
    raise(turn, Kind::kNoSignal, blind ? Priority::kMedium : Priority::kLow, *found);
  } else if (now - alarm.open >= (alarm.relapsed ? kRelapseHold : kSignalHold)) {
    clear(turn, Kind::kNoSignal, Reason::kResolved);
  }
}

void AlarmLogic::decide_spo2(const Turn& turn) {
  if (spo2_low_.length(turn.now) >= span_of(limits_.spo2_seconds)) {
    raise(turn, Kind::kLowSpo2, Priority::kMedium, {Reason::kLowSaturation, spo2_});
  } else if (spo2_normal_.length(turn.now) >= kHold) {
    clear(turn, Kind::kLowSpo2, Reason::kResolved);
  } else if (spo2_missing_.length(turn.now) >= kUnreadableAfter) {
    clear(turn, Kind::kLowSpo2, Reason::kEvidenceLost);
  }
}

void AlarmLogic::decide_fall(const Turn& turn) {
  const Milliseconds stillness = span_of(limits_.stillness_seconds);
  if (stirring_.length(turn.now) >= kHold && stirring_.last - fell_ >= kHold) {
    clear(turn, Kind::kFall, Reason::kResolved);
  }
  const bool lies_still = still_.length(turn.now) >= stillness && turn.now - fell_ >= stillness;
  if (lies_still && turn.now - fell_ <= stillness + kComesToRest) {
    raise(turn, Kind::kFall, Priority::kHigh, {Reason::kStillAfterFall, impact_});
  }
}

void AlarmLogic::follow_arrest(const Turn& turn, Kind kind, const AlarmFinding& finding, bool refuted) {
  if (finding) raise(turn, kind, Priority::kHigh, *finding);
  if (finding || !refuted) slot(kind).open = turn.now;
  if (turn.now - slot(kind).open >= kArrestHold) clear(turn, kind, Reason::kResolved);
}

void AlarmLogic::raise(const Turn& turn, Kind kind, Priority priority, const AlarmCause& cause) {
  Slot& alarm = slot(kind);
  alarm.supported = turn.now;
  if (alarm.active) return;
  alarm.active = true;
  alarm.relapsed = turn.now - alarm.cleared < kRelapse;
  alarm.priority = priority;
  turn.sink({{turn.now}, kind, priority, cause.reason, cause.value, true});
}

void AlarmLogic::clear(const Turn& turn, Kind kind, Reason reason) {
  Slot& alarm = slot(kind);
  if (!alarm.active) return;
  alarm.active = false;
  if (reason == Reason::kResolved) alarm.cleared = turn.now;
  turn.sink({{turn.now}, kind, alarm.priority, reason, math::kNan, false});
}

}  // namespace wbs::care
