#include "wbs/care/alarm_logic.hpp"

#include <algorithm>
#include <new>

namespace wbs::care {
namespace {

using Kind = AlarmKind;
using Priority = AlarmPriority;
using Reason = AlarmReason;

// Root mean square acceleration in g.
constexpr float kMovingG = 0.05F;
constexpr float kVigorousG = 0.2F;

constexpr float kRateMargin = 1.1F;  // hysteresis: a ratio of rates
constexpr float kSpo2Margin = 2.0F;  // and percentage points

constexpr Milliseconds kReadingsApart = 2500;
constexpr Milliseconds kLowSpo2Apart = 2 * kReadingsApart;  // bridges a missed reading
constexpr Milliseconds kPulseHoldOff = 4000;                // after motion
constexpr Milliseconds kFibrillationDebounce = 1500;        // beyond the detector's window
constexpr Milliseconds kPeriodicDebounce = 2500;
constexpr Milliseconds kArrestHold = 3000;
constexpr Milliseconds kHold = 10'000;
constexpr Milliseconds kSignalHold = kHold / 2;
constexpr Milliseconds kSustainedMotion = 2 * kHold;  // vigorous for this long is exercise
constexpr Milliseconds kRelapse = 60'000;
constexpr Milliseconds kRelapseHold = 30'000;
constexpr Milliseconds kUnsupported = 30'000;
constexpr Milliseconds kLostAfter = 4000;
constexpr Milliseconds kPpgLostAfter = kLostAfter / 2;  // a flat PPG takes seconds to be marked lost
constexpr Milliseconds kUnmonitoredAfter = 10'000;
constexpr Milliseconds kUnreadableAfter = 60'000;  // while the other sensor still follows the heart
constexpr Milliseconds kSpoiledAfter = 300'000;    // for SpO2, which any exercise hides
constexpr Milliseconds kReadingDebounce = 8000;
constexpr Milliseconds kComesToRest = 30'000;  // after a fall

constexpr Milliseconds kUpdatesApart = 1000;    // the longest break in a condition that each update tests
constexpr Milliseconds kRecoveryMargin = 3000;  // tuned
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
  heart_.lead_count = std::max(heart_.lead_count, lead + 1);
  heart_.channels[lead].set_state(now, state);
  if (state != SensorState::kOn) heart_.waves[lead] = {};
}

void AlarmLogic::add_beat(std::size_t lead, const Heartbeat& beat) {
  heart_.channels[lead].add(beat, active(Kind::kAsystole));
}

void AlarmLogic::add_classified(Milliseconds time, const ecg::Beat& beat) {
  ventricular_.add(time, beat, limits_);
  const bool is_ordered = beat.label != ecg::BeatLabel::kVentricular && beat.label != ecg::BeatLabel::kUnknown;
  if (is_ordered) heart_.ordered_beats.push(time);
  if (beat.label == ecg::BeatLabel::kVentricular) heart_.last_ventricular = time;
  if (beat.quality >= kTrusted) heart_.last_trusted = time;
}

void AlarmLogic::set_pulse_reading(std::optional<float> bpm) {
  has_pulse_reading_ = bpm.has_value();
  heart_.pulse_reading = bpm > 0.0F ? bpm.value_or(0.0F) : math::kNan;
}

// Swapped colors withhold the number but not the alarm, since a wearer may truly be that low from the start.
void AlarmLogic::add_spo2(Milliseconds now, float percent, Withheld objection) {
  may_be_swapped_ = objection == Withheld::kSwappedColors && math::is_finite(percent);
  if (objection != Withheld::kNone && !may_be_swapped_) {
    spo2_spoiled_.extend(now, kReadingsApart);
    if (objection != Withheld::kMotion) spo2_missing_.extend(now, kReadingsApart);
    return;
  }
  spo2_missing_ = spo2_spoiled_ = {};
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

void AlarmLogic::add_motion(Milliseconds now, float level, bool spoils_pulse) {
  if (spoils_pulse) moved_ = now;
  if (level > kVigorousG) vigorous_.extend(now, kReadingsApart);
  if (vigorous_.length(now) >= kSustainedMotion) exercised_ = now;  // not all exercise has steps
  if (level > kMovingG) {
    moving_.extend(now, kReadingsApart);
    still_ = {};
  } else {
    still_.extend(now, kReadingsApart);  // also if the fall has broken the sensor
  }
  if (!math::is_finite(level)) miss_motion(now);
}

void AlarmLogic::miss_motion(Milliseconds now) { motion_missing_.extend(now, kReadingsApart); }

void AlarmLogic::add_fall(Milliseconds time, float peak) {
  fell_ = time;
  impact_ = peak;
}

void AlarmLogic::decide(Milliseconds now, Milliseconds known, Sink<AlarmEvent> sink) {
  const Tick tick{now, sink};
  heart_.motion_artifact = now - moved_ < kPulseHoldOff;
  if (heart_.motion_artifact) heart_.channels[HeartFusion::kPpg].reset_signal_timeout(now);
  const bool has_ppg = heart_.channels[HeartFusion::kPpg].state() != SensorState::kOff;
  if (any_lead_in(SensorState::kOn) || any_lead_in(SensorState::kLost) || has_ppg || has_pulse_reading_) {
    decide_arrest(tick, known);
    decide_ventricular(tick);
    decide_rates(tick);
  } else {
    for (Slot& alarm : slots_) alarm.supported = now;
    for (const Kind kind : {Kind::kAsystole, Kind::kVentricularFibrillation, Kind::kBradycardia, Kind::kTachycardia}) {
      slot(kind).open = now;
    }
  }
  decide_signal(tick);
  decide_spo2(tick);
  decide_fall(tick);
  if (irregular_) {
    raise(tick, Kind::kAtrialFibrillation, Priority::kLow, {Reason::kIrregularBeats});
  } else if (now - slot(Kind::kAtrialFibrillation).supported >= kUnsupported) {
    clear(tick, Kind::kAtrialFibrillation, Reason::kResolved);
  }
}

bool AlarmLogic::any_lead_in(SensorState state) const {
  return std::any_of(heart_.channels.data(), heart_.channels.data() + heart_.lead_count,
                     [&](const HeartChannel& channel) { return channel.state() == state; });
}

bool AlarmLogic::arrested() const { return active(Kind::kAsystole) || active(Kind::kVentricularFibrillation); }

// Whether a minute has passed in which the leads were neither silent nor fibrillating.
bool AlarmLogic::masked_by_noise(Milliseconds now) const {
  const Milliseconds supported =
      std::max(slot(Kind::kAsystole).supported, slot(Kind::kVentricularFibrillation).supported);
  return now - supported >= kUnreadableAfter && !heart_.quiet(kQuietHeight);
}

// A heartbeat ends either, and so does the other of the two. Without any evidence they give way only to no_signal.
void AlarmLogic::decide_arrest(const Tick& tick, Milliseconds known) {
  const AlarmFinding waves = heart_.fibrillation(tick.now);
  if (waves) fibrillating_.extend(tick.now, kUpdatesApart);
  const bool fibrillates = waves && fibrillating_.length(tick.now) >= kFibrillationDebounce;
  AlarmFinding pause = heart_.asystole(known, known == tick.now, span_of(limits_.asystole_seconds));
  // An ECG already known to be unreadable must also fall silent.
  const bool unmonitored = active(Kind::kNoSignal) && slot(Kind::kNoSignal).priority == Priority::kMedium;
  if (unmonitored && !heart_.quiet(kQuietHeight)) pause.reset();
  if (periodic_tachycardia_.length(tick.now) >= kPeriodicDebounce) pause.reset();  // that sounds as tachycardia
  if (active(Kind::kVentricularFibrillation) && any_lead_in(SensorState::kOn)) {
    const Milliseconds since = tick.now - slot(Kind::kVentricularFibrillation).supported;
    const bool faded = heart_.quiet(HeartFusion::kFineVfHeight) && since >= kHold &&
                       !heart_.shows_rate(tick.now, kArrestRecoveryRun, 0.0F, math::kInfinity);
    pause = faded ? AlarmFinding{{Reason::kNoQrs, seconds_of(since)}} : AlarmFinding{};
  }
  if (!fibrillates && !pause && !arrested()) return;
  if (fibrillates) clear(tick, Kind::kAsystole, Reason::kSuperseded);
  if (pause) clear(tick, Kind::kVentricularFibrillation, Reason::kSuperseded);
  clear(tick, Kind::kVentricularTachycardia, Reason::kSuperseded);

  const bool beating = !waves && heart_.shows_rate(tick.now, kArrestRecoveryRun, kLeastRecoveryBpm, math::kInfinity);
  follow_arrest(tick, Kind::kVentricularFibrillation, fibrillates ? waves : AlarmFinding{}, beating);
  follow_arrest(tick, Kind::kAsystole, pause, beating);
  if (!active(Kind::kNoSignal) || (any_lead_in(SensorState::kOn) && !masked_by_noise(tick.now))) return;
  clear(tick, Kind::kAsystole, Reason::kEvidenceLost);
  clear(tick, Kind::kVentricularFibrillation, Reason::kEvidenceLost);
}

// A run may be over before its beats have their classes, so the alarm holds for some seconds after the last.
void AlarmLogic::decide_ventricular(const Tick& tick) {
  const auto salvo = ventricular_.take();
  if (arrested()) return;
  constexpr Kind kKind = Kind::kVentricularTachycardia;
  if (const AlarmFinding finding = salvo ? heart_.ventricular_tachycardia(tick.now, *salvo) : AlarmFinding{}) {
    raise(tick, kKind, Priority::kHigh, *finding);
  }
  if (!active(kKind) || tick.now - slot(kKind).supported < kHold) return;
  // A lasting run becomes the shape that the classifier takes for normal, so its rate must fall too.
  if (heart_.shows_rate(tick.now, kArrestRecoveryRun, 0.0F,
                        std::max(limits_.ventricular_bpm, ventricular_.slower_bpm()))) {
    clear(tick, kKind, Reason::kResolved);
  } else if (active(Kind::kNoSignal)) {
    clear(tick, kKind, Reason::kEvidenceLost);
  }
}

// Another monitor's rate counts only while no waveform shows one.
AlarmFinding AlarmLogic::reading_beyond(Streak& streak, Milliseconds now, bool is_beyond, AlarmReason reason) {
  if (!is_beyond || heart_.counts_beats(now)) return {};
  streak.extend(now, kUpdatesApart);
  return streak.length(now) >= kReadingDebounce ? AlarmFinding{{reason, heart_.pulse_reading}} : AlarmFinding{};
}

void AlarmLogic::decide_rates(const Tick& tick) {
  const Milliseconds now = tick.now;
  if (arrested()) {
    clear(tick, Kind::kBradycardia, Reason::kSuperseded);
    clear(tick, Kind::kTachycardia, Reason::kSuperseded);
    return;
  }
  // Vigorous motion counts at once, since it takes a while to be recognized as exercise.
  const bool resting = now - exercised_ > span_of(limits_.recovery_seconds) + kRecoveryMargin &&
                       vigorous_.length(now) < kVigorousDebounce;
  const float lowest = limits_.bradycardia_bpm;
  const float highest = resting ? limits_.tachycardia_bpm : std::max(limits_.tachycardia_bpm, limits_.exercise_bpm);
  AlarmFinding slow = heart_.bradycardia(now, lowest);
  if (!slow) slow = reading_beyond(slow_reading_, now, heart_.pulse_reading < lowest, Reason::kSlowPulse);
  follow_rate(tick, Kind::kBradycardia, slow, kBradycardiaRecoveryRun, kRateMargin * lowest, math::kInfinity);
  AlarmFinding fast = heart_.tachycardia(now, highest);
  if (!fast) fast = reading_beyond(fast_reading_, now, heart_.pulse_reading > highest, Reason::kFastPulse);
  if (const AlarmFinding periodic = heart_.periodic_tachycardia(now, highest)) {
    periodic_tachycardia_.extend(now, kUpdatesApart);
    if (!fast && periodic_tachycardia_.length(now) >= kPeriodicDebounce) fast = periodic;
  }
  follow_rate(tick, Kind::kTachycardia, fast, kTachycardiaRecoveryRun, 0.0F, highest / kRateMargin);
}

// Moments without a readable rate neither prolong the alarm nor end it.
void AlarmLogic::follow_rate(const Tick& tick, Kind kind, const AlarmFinding& finding, std::size_t intervals,
                             float above_bpm, float below_bpm) {
  if (finding) raise(tick, kind, Priority::kHigh, *finding);
  Slot& alarm = slot(kind);
  if (!alarm.active) return;
  const bool readable = heart_.shows_rate(tick.now, intervals, 0.0F, math::kInfinity);
  const bool normal = heart_.shows_rate(tick.now, intervals, above_bpm, below_bpm);
  if (finding || (readable && !normal)) alarm.open = tick.now;
  const Milliseconds unsupported = tick.now - alarm.supported;
  const bool recovered = normal && (unsupported >= kRelapseHold || (!alarm.relapsed && tick.now - alarm.open >= kHold));
  if (recovered || (readable && unsupported >= kRelapse)) {
    clear(tick, kind, Reason::kResolved);
  } else if (!readable && unsupported >= kHold && active(Kind::kNoSignal)) {
    clear(tick, kind, Reason::kEvidenceLost);
  }
}

// Motion excuses a missing pulse for a moment, but not for ever.
AlarmFinding AlarmLogic::sensor_fault(Milliseconds now) const {
  if (now - watched_ >= kUnreadableAfter) return AlarmCause{Reason::kNoHeartRate, seconds_of(now - watched_)};
  if (const Milliseconds span = motion_missing_.length(now); span >= kLostAfter) {
    return AlarmCause{Reason::kAccelerometerLost, seconds_of(span)};
  }
  const bool lacks_spo2 = spo2_missing_.length(now) >= kUnreadableAfter || spo2_spoiled_.length(now) >= kSpoiledAfter;
  if (lacks_spo2 && !arrested()) return AlarmCause{Reason::kSpo2Lost, seconds_of(spo2_spoiled_.length(now))};
  return {};
}

// Medium priority if nothing follows the heart, low if something still does.
void AlarmLogic::decide_signal(const Tick& tick) {
  const Milliseconds now = tick.now;
  const bool explained =
      (arrested() && !masked_by_noise(now)) || periodic_tachycardia_.length(now) >= kPeriodicDebounce;
  if (explained || active(Kind::kBradycardia) || active(Kind::kTachycardia)) watched_ = std::max(watched_, now - kHold);
  Milliseconds ecg_read = kLongAgo;
  for (std::size_t lead = 0; lead < heart_.lead_count; ++lead) {
    HeartChannel& channel = heart_.channels[lead];
    if (channel.on() && explained) channel.reset_signal_timeout(now);
    if (channel.state() != SensorState::kOff) ecg_read = std::max(ecg_read, channel.last_readable());
  }
  HeartChannel& ppg = heart_.channels[HeartFusion::kPpg];
  if (ppg.on() && explained) ppg.reset_signal_timeout(now);
  const bool has_ecg = ecg_read != kLongAgo;
  const bool has_ppg = ppg.state() != SensorState::kOff;
  const Milliseconds ecg_unread = now - ecg_read;
  const Milliseconds ppg_unread = has_ppg ? now - ppg.last_readable() : now - kLongAgo;
  const bool ecg_lost = has_ecg && !any_lead_in(SensorState::kOn);
  const bool ppg_lost = ppg.state() == SensorState::kLost;
  const bool unmonitored = (has_ecg || has_ppg) && ecg_unread >= (ecg_lost ? kLostAfter : kUnmonitoredAfter) &&
                           (ppg_lost || ppg_unread >= kUnmonitoredAfter);
  if (ppg_lost) {
    ppg_missing_.extend(now, kUpdatesApart);
  } else {
    ppg_missing_ = {};
  }
  const bool ppg_gone = ppg_missing_.length(now) >= kPpgLostAfter;

  AlarmFinding found;
  if (has_ecg && (unmonitored || ecg_unread >= (ecg_lost ? kLostAfter : kUnreadableAfter))) {
    found = AlarmCause{ecg_lost ? Reason::kEcgLost : Reason::kEcgUnreadable, seconds_of(ecg_unread)};
  } else if (ppg_gone) {
    found = AlarmCause{Reason::kPpgLost, seconds_of(std::max(ppg_unread, ppg_missing_.length(now)))};
  } else if (ppg.on() && (unmonitored || ppg_unread >= kUnreadableAfter)) {
    found = AlarmCause{Reason::kNoPulse, seconds_of(ppg_unread)};
  } else {
    found = sensor_fault(now);
  }

  Slot& alarm = slot(Kind::kNoSignal);
  // A sensor that has only just been switched on has not yet shown that it works.
  const bool proven = std::any_of(heart_.channels.begin(), heart_.channels.end(),
                                  [&](const HeartChannel& channel) { return channel.beating_since(now - kLostAfter); });
  if (found || (alarm.priority == Priority::kMedium && !proven && !arrested() && !heart_.motion_artifact))
    alarm.open = now;
  if (found) {
    if (unmonitored && alarm.priority == Priority::kLow) clear(tick, Kind::kNoSignal, Reason::kSuperseded);
    raise(tick, Kind::kNoSignal, unmonitored ? Priority::kMedium : Priority::kLow, *found);
  } else if (now - alarm.open >= (alarm.relapsed ? kRelapseHold : kSignalHold)) {
    clear(tick, Kind::kNoSignal, Reason::kResolved);
  }
}

void AlarmLogic::decide_spo2(const Tick& tick) {
  if (spo2_low_.length(tick.now) >= span_of(limits_.spo2_seconds)) {
    raise(tick, Kind::kLowSpo2, Priority::kMedium,
          {may_be_swapped_ ? Reason::kLowOrSwapped : Reason::kLowSaturation, spo2_});
  } else if (spo2_normal_.length(tick.now) >= kHold) {
    clear(tick, Kind::kLowSpo2, Reason::kResolved);
  } else if (spo2_missing_.length(tick.now) >= kUnreadableAfter) {
    clear(tick, Kind::kLowSpo2, Reason::kEvidenceLost);
  }
}

void AlarmLogic::decide_fall(const Tick& tick) {
  const Milliseconds stillness = span_of(limits_.stillness_seconds);
  if (moving_.length(tick.now) >= kHold && moving_.last - fell_ >= kHold && !is_down_) {
    clear(tick, Kind::kFall, Reason::kResolved);
  }
  const bool lies_still = still_.length(tick.now) >= stillness && tick.now - fell_ >= stillness;
  if (lies_still && tick.now - fell_ <= stillness + kComesToRest) {
    raise(tick, Kind::kFall, Priority::kHigh, {Reason::kStillAfterFall, impact_});
  } else if (is_down_ && tick.now - fell_ >= stillness + kComesToRest / 2) {
    raise(tick, Kind::kFall, Priority::kHigh, {Reason::kDownAfterFall, impact_});
  }
}

void AlarmLogic::follow_arrest(const Tick& tick, Kind kind, const AlarmFinding& finding, bool refuted) {
  if (finding) raise(tick, kind, Priority::kHigh, *finding);
  if (finding || !refuted) slot(kind).open = tick.now;
  if (tick.now - slot(kind).open >= kArrestHold) clear(tick, kind, Reason::kResolved);
}

void AlarmLogic::raise(const Tick& tick, Kind kind, Priority priority, const AlarmCause& cause) {
  Slot& alarm = slot(kind);
  alarm.supported = tick.now;
  if (alarm.active) return;
  alarm.active = true;
  alarm.relapsed = tick.now - alarm.cleared < kRelapse;
  alarm.priority = priority;
  tick.sink({{tick.now}, kind, priority, cause.reason, cause.value, true});
}

void AlarmLogic::clear(const Tick& tick, Kind kind, Reason reason) {
  Slot& alarm = slot(kind);
  if (!alarm.active) return;
  alarm.active = false;
  if (reason == Reason::kResolved) alarm.cleared = tick.now;
  tick.sink({{tick.now}, kind, alarm.priority, reason, math::kNan, false});
}

}  // namespace wbs::care
