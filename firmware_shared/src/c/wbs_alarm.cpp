// Written by hand, since the caller brings the memory for the leads.
#include "state.hpp"
#include "wbs/care/alarm_monitor.hpp"

using namespace wbs;

namespace {

using Lead = care::AlarmMonitor::Lead;

template <class Object>
Object* construct_all(void* memory, std::size_t count) {
  auto* objects = static_cast<Object*>(memory);
  for (std::size_t i = 0; i < count; ++i) new (objects + i) Object;
  return std::launder(objects);
}

struct AlarmStage final : c::Wrapped<care::AlarmMonitor, wbs_alarm_config, wbs_alarm_event>, care::AlarmListener {
  ppg::Oximeter oximeter;
  ecg::LeadClassifier classifier;
  care::AlarmMonitor::PulseChannel pulses;

  // Hides the usual one.
  Status configure() {
    if (config.lead_count > care::kMaxAlarmLeads) return Status::kOverCapacity;
    if (config.lead_count > 0 && config.leads == nullptr) return Status::kBadParameter;
    care::AlarmConfig own{config.rate_hz};
    c::copy(config.site, own.site);
    c::copy(config.polarity, own.polarity);
    if (!c::is_zero(config.spo2_curve)) std::copy_n(config.spo2_curve, own.spo2_curve.size(), own.spo2_curve.begin());
    if (config.limits != nullptr) c::copy(*config.limits, own.limits);
    care::AlarmMonitor::Parts parts{&oximeter, &pulses, 1};
    if (config.lead_count == 0) return core.configure(own, parts);
    // The monitor wants each kind side by side, so the caller's array holds one kind after the other.
    using Classes = ecg::ClassifierWithMemory<1>;
    static_assert(sizeof(Lead) + sizeof(Classes) <= sizeof(*config.leads), "enlarge it in its C header");
    static_assert(alignof(Lead) <= alignof(wbs_alarm_lead_state) && alignof(Classes) <= alignof(Lead));
    const std::size_t count = parts.lead_count = config.lead_count;
    parts.leads = construct_all<Lead>(config.leads, count);
    ecg::LeadClassifier::Memory memory;
    memory.leads = construct_all<ecg::LeadClassifier::Lead>(parts.leads + count, count);
    memory.votes = construct_all<ecg::LeadVote>(memory.leads + count, count);
    memory.features = construct_all<ecg::LeadFeatures>(memory.votes + count, 2 * count);
    classifier.lend(memory);
    parts.classifier = &classifier;
    return core.configure(own, parts);
  }

  void on_alarm(const care::AlarmEvent& event) override { sink(callback)(event); }
  void on_pulse(const ppg::Pulse& pulse) override { sink(config.on_pulse)(pulse); }
  void on_saturation(const ppg::Saturation& window) override { sink(config.on_spo2)(window); }
  void on_activity(const motion::Activity& window) override { sink(config.on_activity)(window); }
  void on_fall(const motion::Fall& fall) override { sink(config.on_fall)(fall); }
  void on_vital_signs(const care::VitalSigns& signs) override { sink(config.on_vital_signs)(signs); }
  void on_beat(const ecg::ClassifiedBeat& beat) override { sink(config.on_classified)(beat); }
  void on_detection(std::size_t lead, const ecg::Beat& beat) override {
    wbs_beat_event event{};
    c::copy(beat, event);
    if (config.on_beat != nullptr) config.on_beat(context, lead, &event);
  }
};

// The monitor would pass over these mistakes, and a sensor would go unwatched in silence.
bool is_usable(const wbs_alarm_signals& signals, std::size_t lead_count) {
  for (std::size_t i = lead_count; i < care::kMaxAlarmLeads; ++i) {
    if (signals.ecg[i] != nullptr) return false;
  }
  const bool has_light = signals.red != nullptr;
  if (has_light != (signals.infrared != nullptr) || (has_light && signals.spo2 != nullptr)) return false;
  return signals.axes == 0 || signals.axes == 2 || signals.axes == 3;
}

}  // namespace

wbs_status wbs_alarm_init(wbs_alarm_state* state, const wbs_alarm_config* config, wbs_alarm_callback callback,
                          void* context) {
  return c::init<AlarmStage>(state, config, callback, context);
}

wbs_status wbs_alarm_push(wbs_alarm_state* state, const wbs_alarm_signals* signals, size_t count) {
  const auto has_input = [&](const AlarmStage& it) {
    return signals != nullptr && is_usable(*signals, it.config.lead_count);
  };
  return c::push<AlarmStage>(state, count, has_input, [&](AlarmStage& it) {
    const auto& [ecg, ppg, red, infrared, spo2, acc, axes, reference] = *signals;
    it.core.push(
        {count, {ecg[0], ecg[1], ecg[2], ecg[3]}, {ppg}, red, infrared, spo2, acc, axes == 0 ? 3 : axes, reference},
        it);
  });
}

wbs_status wbs_alarm_flush(wbs_alarm_state* state) {
  return c::flush<AlarmStage>(state, [](AlarmStage& it) { it.core.flush(it); });
}

wbs_status wbs_alarm_set_limits(wbs_alarm_state* state, const wbs_alarm_limits* limits) {
  return c::update<AlarmStage>(state, limits, &care::AlarmMonitor::set_limits);
}

bool wbs_alarm_active(const wbs_alarm_state* state, wbs_alarm_kind kind) {
  const auto* it = c::peek<AlarmStage>(state);
  return it != nullptr && static_cast<std::size_t>(kind) < care::kAlarmKinds &&
         it->core.active(static_cast<care::AlarmKind>(kind));
}
