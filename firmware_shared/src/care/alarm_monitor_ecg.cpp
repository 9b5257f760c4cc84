// The judge's ECG leads.
#include "wbs/care/alarm_monitor.hpp"

namespace wbs::care {

// The classifier takes all leads up to the last that is on, and starts afresh when that changes.
void AlarmMonitor::switch_leads(const AlarmFrames& frames, AlarmListener& listener) {
  std::size_t wanted = 0;
  for (std::size_t i = 0; i < parts_.lead_count; ++i) wanted = frames.ecg[i] != nullptr ? i + 1 : wanted;
  if (ecg_power_.on && wanted != parts_.classifier->leads()) {
    flush_leads(listener);
    ecg_power_.on = false;
  }
  if (set_power(ecg_power_, wanted > 0)) static_cast<void>(parts_.classifier->configure({config_.rate_hz, wanted}));
  for (std::size_t i = 0; i < parts_.lead_count; ++i) {
    Lead& lead = parts_.leads[i];
    if (lead.power.on && frames.ecg[i] == nullptr) logic_.set_ecg(now(), i, SensorState::kOff);
    if (!set_power(lead.power, frames.ecg[i] != nullptr)) continue;
    static_cast<void>(lead.waves.configure({config_.rate_hz}));
    lead.periodicity.configure(config_.rate_hz);
    lead.lost = false;
    logic_.set_ecg(now(), i, SensorState::kOn);
  }
}

void AlarmMonitor::push_leads(const AlarmFrames& frames, std::size_t first, std::size_t count,
                              AlarmListener& listener) {
  std::array<ecg::LeadClassifier::Samples, kLeadCapacity> samples;
  for (std::size_t i = 0; i < parts_.classifier->leads(); ++i) {
    Lead& lead = parts_.leads[i];
    if (!lead.power.on) continue;
    samples[i] = {frames.ecg[i] + first, 1};
    lead.waves.push(samples[i].first, count, [&](const ecg::VfWindow& wave) {
      logic_.add_wave(i, wave);
      lead.lost = wave.lost;
    });
    lead.periodicity.push(samples[i].first, count);
  }
  parts_.classifier->push(
      samples.data(), count,
      {[&](const ecg::ClassifiedBeat& beat) { take_beat(beat, listener); },
       [this](const ecg::LeadClassifier::Detection& it) { parts_.leads[it.lead].fresh.push(it.beat); }});
}

void AlarmMonitor::flush_leads(AlarmListener& listener) {
  if (!ecg_power_.on) return;
  parts_.classifier->flush(
      {[&](const ecg::ClassifiedBeat& beat) { take_beat(beat, listener); },
       [this](const ecg::LeadClassifier::Detection& it) { parts_.leads[it.lead].fresh.push(it.beat); }});
  take_detections(listener);
}

void AlarmMonitor::take_beat(ecg::ClassifiedBeat classified, AlarmListener& listener) {
  ecg::Beat& beat = classified.beat;
  beat.time.sample += ecg_power_.origin;
  const Milliseconds time = time_of(beat.time.sample);
  logic_.add_classified(time, beat);
  // What the detector takes for beats in an arrest are P waves or fibrillation.
  if (logic_.arrested()) beat.quality = 0.0F;
  vitals_.beats.add(time, beat.interval, beat.quality >= kTrusted);
  beat_regularity_.add(beat);
  listener.on_beat(classified);
}

void AlarmMonitor::take_detections(AlarmListener& listener) {
  for (std::size_t i = 0; i < parts_.classifier->leads(); ++i) {
    Lead& lead = parts_.leads[i];
    for (; !lead.fresh.empty(); lead.fresh.drop_oldest()) {
      if (parts_.classifier->paces_in_vain()) continue;
      ecg::Beat beat = lead.fresh[0];
      beat.time.sample += ecg_power_.origin;
      logic_.add_beat(i, {time_of(beat.time.sample), lead.waves.wave_at(beat.time.sample - lead.power.origin),
                          beat.quality >= kTrusted, !math::is_finite(beat.interval), beat.unusual});
      listener.on_detection(i, beat);
    }
  }
}

void AlarmMonitor::gather_leads(AlarmListener& listener) {
  bool has_signal = false;
  if (ecg_power_.on) take_detections(listener);
  for (std::size_t i = 0; ecg_power_.on && i < parts_.classifier->leads(); ++i) {
    const Lead& lead = parts_.leads[i];
    if (!lead.power.on) continue;
    logic_.set_periodic_rate(i, lead.periodicity.bpm());
    logic_.set_ecg(now(), i, lead.lost ? SensorState::kLost : SensorState::kOn);
    has_signal = has_signal || !lead.lost;
  }
  // A patch whose ECG is merely unreadable may be loose, and its rattle can pass for pulses.
  vitals_.doubts_pulse = has_signal && !config_.rhythm_from_pulse;
}

}  // namespace wbs::care
