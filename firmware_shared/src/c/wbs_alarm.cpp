#include "convert.hpp"
#include "wbs/care/alarm_monitor.hpp"

using namespace wbs;

namespace {

using Kind = care::AlarmKind;
using Reason = care::AlarmReason;
using Lead = care::AlarmMonitor::Lead;

static_assert(WBS_ALARM_MAX_LEADS == care::kMaxAlarmLeads && WBS_ALARM_ATRIAL_FIBRILLATION + 1 == care::kAlarmKinds);
static_assert(c::same(WBS_ALARM_ASYSTOLE, Kind::kAsystole) && c::same(WBS_ALARM_BRADYCARDIA, Kind::kBradycardia) &&
              c::same(WBS_ALARM_TACHYCARDIA, Kind::kTachycardia) &&
              c::same(WBS_ALARM_VENTRICULAR_FIBRILLATION, Kind::kVentricularFibrillation) &&
              c::same(WBS_ALARM_FALL, Kind::kFall) && c::same(WBS_ALARM_NO_SIGNAL, Kind::kNoSignal) &&
              c::same(WBS_ALARM_LOW_SPO2, Kind::kLowSpo2) &&
              c::same(WBS_ALARM_ATRIAL_FIBRILLATION, Kind::kAtrialFibrillation));
static_assert(c::same(WBS_PRIORITY_LOW, care::AlarmPriority::kLow) &&
              c::same(WBS_PRIORITY_MEDIUM, care::AlarmPriority::kMedium) &&
              c::same(WBS_PRIORITY_HIGH, care::AlarmPriority::kHigh));
static_assert(c::same(WBS_REASON_NO_QRS, Reason::kNoQrs) && c::same(WBS_REASON_SLOW_BEATS, Reason::kSlowBeats) &&
              c::same(WBS_REASON_SLOW_PULSE, Reason::kSlowPulse) &&
              c::same(WBS_REASON_FAST_BEATS, Reason::kFastBeats) &&
              c::same(WBS_REASON_FAST_PULSE, Reason::kFastPulse) &&
              c::same(WBS_REASON_FIBRILLATORY_WAVES, Reason::kFibrillatoryWaves) &&
              c::same(WBS_REASON_STILL_AFTER_FALL, Reason::kStillAfterFall) &&
              c::same(WBS_REASON_LOW_SATURATION, Reason::kLowSaturation) &&
              c::same(WBS_REASON_IRREGULAR_BEATS, Reason::kIrregularBeats) &&
              c::same(WBS_REASON_ECG_LOST, Reason::kEcgLost) &&
              c::same(WBS_REASON_ECG_UNREADABLE, Reason::kEcgUnreadable) &&
              c::same(WBS_REASON_PPG_LOST, Reason::kPpgLost) && c::same(WBS_REASON_NO_PULSE, Reason::kNoPulse) &&
              c::same(WBS_REASON_ACCELEROMETER_LOST, Reason::kAccelerometerLost) &&
              c::same(WBS_REASON_SPO2_LOST, Reason::kSpo2Lost) && c::same(WBS_REASON_RESOLVED, Reason::kResolved) &&
              c::same(WBS_REASON_SUPERSEDED, Reason::kSuperseded) &&
              c::same(WBS_REASON_EVIDENCE_LOST, Reason::kEvidenceLost));

struct AlarmStage final : c::Stage<care::AlarmMonitor, wbs_alarm_event>, care::AlarmListener {
  wbs_alarm_config config{};  // for its callbacks and lead_count
  ppg::Oximeter oximeter;

  void on_alarm(const care::AlarmEvent& event) override {
    send({event.time, static_cast<wbs_alarm_kind>(event.kind), static_cast<wbs_alarm_priority>(event.priority),
          static_cast<wbs_alarm_reason>(event.reason), event.value, event.raised});
  }

  void on_beat(std::size_t lead, const ecg::Beat& beat) override {
    const wbs_beat_event event = c::to_c(beat);
    if (config.on_beat != nullptr) config.on_beat(context, lead, &event);
  }

  void on_pulse(const ppg::Pulse& pulse) override { pass_on(config.on_pulse, c::to_c(pulse)); }
  void on_saturation(const ppg::Saturation& window) override { pass_on(config.on_spo2, c::to_c(window)); }
  void on_activity(const motion::Activity& window) override { pass_on(config.on_activity, c::to_c(window)); }
  void on_fall(const motion::Fall& fall) override { pass_on(config.on_fall, c::to_c(fall)); }

  template <class Event>
  void pass_on(void (*receiver)(void*, const Event*), const Event& event) const {
    if (receiver != nullptr) receiver(context, &event);
  }
};

template <class Object>
Object* construct_all(void* memory, std::size_t count) {
  auto* objects = static_cast<Object*>(memory);
  for (std::size_t i = 0; i < count; ++i) new (objects + i) Object;
  return std::launder(objects);
}

// The monitor wants each kind side by side, so the caller's array holds all the leads and then their detectors.
care::AlarmMonitor::Parts parts_in(AlarmStage& stage, wbs_alarm_lead_state* memory, std::size_t count) {
  static_assert(sizeof(Lead) + sizeof(ecg::BeatDetector) <= sizeof(*memory), "enlarge the state in its C header");
  static_assert(alignof(Lead) <= alignof(wbs_alarm_lead_state) && alignof(ecg::BeatDetector) <= alignof(Lead));
  if (count == 0) return {&stage.oximeter};
  auto* leads = construct_all<Lead>(memory, count);
  return {&stage.oximeter, count, leads, construct_all<ecg::BeatDetector>(leads + count, count)};
}

// The monitor would pass over these mistakes, and a sensor would go unwatched in silence.
bool is_usable(const wbs_alarm_signals& signals, std::size_t lead_count) {
  for (std::size_t i = lead_count; i < care::kMaxAlarmLeads; ++i) {
    if (signals.ecg[i] != nullptr) return false;
  }
  const bool has_light = signals.red != nullptr;
  if (has_light != (signals.infrared != nullptr) || (has_light && signals.spo2 != nullptr)) return false;
  return signals.axes == 0 || signals.axes == 2 || signals.axes == 3;
}

care::AlarmFrames frames_from(const wbs_alarm_signals& signals, std::size_t count) {
  return {count,
          {signals.ecg[0], signals.ecg[1], signals.ecg[2], signals.ecg[3]},
          signals.ppg,
          signals.red,
          signals.infrared,
          signals.spo2,
          signals.acc,
          c::or_default<std::size_t>(signals.axes, 3),
          signals.reference};
}

}  // namespace

wbs_status wbs_alarm_init(wbs_alarm_state* state, const wbs_alarm_config* config, wbs_alarm_callback callback,
                          void* context) {
  return c::init<AlarmStage>(state, config, callback, context, [&](AlarmStage& stage) {
    if (config->lead_count > care::kMaxAlarmLeads) return Status::kOverCapacity;
    if (config->lead_count > 0 && config->leads == nullptr) return Status::kBadParameter;
    stage.config = *config;
    return stage.core.configure(
        {config->rate_hz, c::enum_from<motion::Site>(config->site), c::enum_from<ppg::Polarity>(config->polarity),
         c::curve_from(config->spo2_curve), c::limits_from(config->limits)},
        parts_in(stage, config->leads, config->lead_count));
  });
}

wbs_status wbs_alarm_push(wbs_alarm_state* state, const wbs_alarm_signals* signals, size_t count) {
  const auto* configured = c::peek<AlarmStage>(state);
  const bool usable = configured != nullptr && signals != nullptr && is_usable(*signals, configured->config.lead_count);
  return c::push<AlarmStage>(state, count, usable,
                             [&](AlarmStage& stage) { stage.core.push(frames_from(*signals, count), stage); });
}

wbs_status wbs_alarm_flush(wbs_alarm_state* state) {
  return c::flush<AlarmStage>(state, [](AlarmStage& stage) { stage.core.flush(stage); });
}

wbs_alarm_limits wbs_alarm_default_limits() {
  const care::AlarmLimits usual;
  return {usual.asystole_seconds, usual.bradycardia_bpm, usual.tachycardia_bpm, usual.exercise_bpm,
          usual.recovery_seconds, usual.spo2_percent,    usual.spo2_seconds,    usual.stillness_seconds};
}

wbs_status wbs_alarm_set_limits(wbs_alarm_state* state, const wbs_alarm_limits* limits) {
  Status verdict = Status::kOk;
  const wbs_status status = c::run<AlarmStage>(
      state, limits != nullptr, [&](AlarmStage& stage) { verdict = stage.core.set_limits(c::limits_from(limits)); });
  return status == WBS_OK ? static_cast<wbs_status>(verdict) : status;
}

bool wbs_alarm_active(const wbs_alarm_state* state, wbs_alarm_kind kind) {
  const auto* stage = c::peek<AlarmStage>(state);
  return stage != nullptr && static_cast<std::size_t>(kind) < care::kAlarmKinds &&
         stage->core.active(static_cast<Kind>(kind));
}
