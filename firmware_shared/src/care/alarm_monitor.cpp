#include "wbs/care/alarm_monitor.hpp"

#include <algorithm>

namespace wbs::care {
namespace {

// Tissue under a seated sensor changes its light by a few thousandths. More takes an air gap.
constexpr float kRattle = 0.008F;
constexpr std::int32_t kRattlingSeconds = 8;
constexpr std::int32_t kMostRattlingSeconds = 2 * kRattlingSeconds;  // bounds the time to recover
// In g, for a photodiode that moves: it spoils the pulse, but is not vigorous.
constexpr float kReferenceMotionLevel = 2.0F * AlarmLogic::kArtifactMotionG;
constexpr Milliseconds kLinger = 20'000;
constexpr float kLingeringLevel = 0.0007F;         // 0.7 of a photodiode's threshold
constexpr Milliseconds kShortestEpisode = 30'000;  // of atrial fibrillation, as in its clinical definition
// A photodiode cannot tell how hard the wearer works, so a long unbroken movement counts as exercise.
constexpr Milliseconds kLongMovement = 60'000;

constexpr float kDecisionSeconds = 0.25F;
constexpr std::int64_t kFlatPpgDecisions = 10;  // 2.5 s without a new value is a lost signal
constexpr std::int64_t kVoteDecisions = 40;     // a channel votes on the rhythm for 10 s after a trusted beat
constexpr float kUnlitLevel = 1.0F;             // a photodiode's level of motion without steady light

void note_beat(AlarmMonitor::Regularity& regularity, Instant time, float interval, float quality) {
  regularity.detector.push({time, interval, quality}, kIgnore);
  if (quality >= kTrusted) regularity.last_trusted = time.sample;
}

}  // namespace

Status AlarmMonitor::configure(const AlarmConfig& config, const Parts& parts) {
  const auto [oximeter, lead_count, leads, detectors] = parts;
  if (lead_count > kMaxAlarmLeads) return Status::kOverCapacity;
  if (lead_count > 0 && config.rate_hz < ecg::kLowestRateHz) return Status::kBadRate;
  const float rate_hz = config.rate_hz;
  for (const Status status :
       {pulses_.configure({rate_hz, config.polarity}), logic_.configure(config.limits),
        oximeter == nullptr ? Status::kOk : oximeter->configure({rate_hz, config.spo2_curve}),
        falls_.configure({rate_hz, config.site}), pulse_regularity_.detector.configure({rate_hz})}) {
    if (status != Status::kOk) return status;
  }
  rate_hz_ = rate_hz;
  spo2_curve_ = config.spo2_curve;
  polarity_ = config.polarity;
  rhythm_from_pulse_ = config.rhythm_from_pulse;
  leads_ = leads;
  lead_count_ = lead_count;
  detectors_ = detectors;
  oximeter_ = oximeter;
  for (std::size_t i = 0; i < lead_count; ++i) {
    leads[i].power = {};
    leads[i].fresh.clear();
    leads[i].regularity = {};
    static_cast<void>(leads[i].regularity.detector.configure({rate_hz}));
  }
  pulse_regularity_.last_trusted = kLongAgo;
  ppg_power_ = light_power_ = acc_power_ = reference_power_ = {};
  position_ = 0;
  reference_moved_ = kLongAgo;
  frames_in_4096_s_ = math::round_to_int(4096.0F * rate_hz);
  step_ = static_cast<std::size_t>(math::floor_to_int(kDecisionSeconds * rate_hz));
  filled_ = 0;
  spo2_ = motion_level_ = std::nullopt;
  moving_ = irregular_ = false;
  return Status::kOk;
}

Milliseconds AlarmMonitor::time_of(std::int64_t frame) const { return frame * 4'096'000 / frames_in_4096_s_; }

void AlarmMonitor::push(const AlarmFrames& frames, AlarmListener& listener) {
  if (frames.count > 0) switch_sensors(frames, listener);
  for (std::size_t first = 0; first < frames.count;) {
    const std::size_t count = std::min(frames.count - first, step_ - filled_);
    for (std::size_t i = 0; i < lead_count_; ++i) {
      if (leads_[i].power.on) push_lead(leads_[i], frames.ecg[i] + first, count);
    }
    if (acc_power_.on) push_acc(frames.acc + first * axes_, count, listener);
    if (reference_power_.on) push_reference(frames.reference + first, count, listener);
    if (ppg_power_.on) push_ppg(frames.ppg + first, count, listener);
    if (light_power_.on) push_light(frames.red + first, frames.infrared + first, count, listener);
    first += count;
    position_ += static_cast<std::int64_t>(count);
    filled_ += count;
    if (filled_ < step_) break;
    filled_ = 0;
    if (frames.spo2 != nullptr) spo2_ = frames.spo2[first - 1];
    gather(listener);
    logic_.update(now(), [&](const AlarmEvent& event) { listener.on_alarm(event); });
  }
}

void AlarmMonitor::flush(AlarmListener& listener) {
  for (std::size_t i = 0; i < lead_count_; ++i) {
    if (leads_[i].power.on) flush_lead(i);
  }
  if (ppg_power_.on) pulses_.flush([&](const ppg::Pulse& pulse) { take_pulse(pulse, listener); });
  if (acc_power_.on) falls_.flush([&](const motion::Fall& fall) { take_fall(fall, listener); });
  gather(listener);
  logic_.flush(now(), [&](const AlarmEvent& event) { listener.on_alarm(event); });
}

// True if the sensor has just come on.
bool AlarmMonitor::set_power(Power& power, bool on) const {
  const bool started = on && !power.on;
  if (started) power.origin = position_;
  power.on = on;
  return started;
}

// configure() has checked every setting, so none of these can fail.
void AlarmMonitor::switch_sensors(const AlarmFrames& frames, AlarmListener& listener) {
  const float rate_hz = rate_hz_;
  for (std::size_t i = 0; i < lead_count_; ++i) {
    Lead& lead = leads_[i];
    if (lead.power.on && frames.ecg[i] == nullptr) {
      flush_lead(i);
      take_beats(i, listener);
      logic_.set_ecg(now(), i, SensorState::kOff);
    }
    if (!set_power(lead.power, frames.ecg[i] != nullptr)) continue;
    if (detectors_ != nullptr) static_cast<void>(detectors_[i].configure({rate_hz}));
    static_cast<void>(lead.waves.configure({rate_hz}));
    lead.periodicity.configure(rate_hz);
    lead.lost = false;
    logic_.set_ecg(now(), i, SensorState::kOn);
  }
  if (ppg_power_.on && frames.ppg == nullptr) {
    pulses_.flush([&](const ppg::Pulse& pulse) { take_pulse(pulse, listener); });
    logic_.set_ppg(now(), SensorState::kOff);
  }
  if (set_power(ppg_power_, frames.ppg != nullptr)) {
    static_cast<void>(pulses_.configure({rate_hz, polarity_}));
    ppg_changed_ = position_;
    last_ppg_ = math::kNan;
    logic_.set_ppg(now(), SensorState::kOn);
  }
  if (set_power(light_power_, oximeter_ != nullptr && frames.red != nullptr && frames.infrared != nullptr)) {
    static_cast<void>(oximeter_->configure({rate_hz, spo2_curve_}));
  }
  const bool has_acc = frames.acc != nullptr && (frames.axes == 2 || frames.axes == 3);
  if (acc_power_.on && (!has_acc || frames.axes != axes_)) {
    falls_.flush([&](const motion::Fall& fall) { take_fall(fall, listener); });
    acc_power_.on = moving_ = false;
  }
  if (set_power(acc_power_, has_acc)) {
    axes_ = frames.axes;
    static_cast<void>(motion_.configure({rate_hz, axes_}));
    static_cast<void>(activity_.configure({rate_hz, axes_}));
    falls_.restart();
  }
  const bool has_reference = frames.reference != nullptr && !has_acc;
  if (reference_power_.on && !has_reference) moving_ = false;
  if (set_power(reference_power_, has_reference)) {
    static_cast<void>(motion_.configure({rate_hz, 1}));
    reference_rested_ = position_;
    rattling_ = 0;
  }
}

void AlarmMonitor::push_lead(Lead& lead, const float* samples, std::size_t count) {
  const auto index = static_cast<std::size_t>(&lead - leads_);
  if (detectors_ != nullptr) {
    detectors_[index].push(samples, count, [&](const ecg::Beat& beat) { add_beat(index, beat); });
  }
  lead.waves.push(samples, count, [&](const ecg::VfWindow& wave) {
    logic_.add_wave(index, wave);
    lead.lost = wave.lost;
  });
  lead.periodicity.push(samples, count);
}

void AlarmMonitor::push_ppg(const float* samples, std::size_t count, AlarmListener& listener) {
  pulses_.push(samples, count, [&](const ppg::Pulse& pulse) { take_pulse(pulse, listener); });
  for (std::size_t i = 0; i < count; ++i) {
    if (!math::is_sample(samples[i]) || samples[i] == last_ppg_) continue;
    last_ppg_ = samples[i];
    ppg_changed_ = position_ + static_cast<std::int64_t>(i);
  }
}

void AlarmMonitor::push_light(const float* red, const float* infrared, std::size_t count, AlarmListener& listener) {
  oximeter_->push(red, infrared, count, [&](ppg::Saturation window) {
    spo2_ = window.quality >= kTrusted && !window.swapped ? window.percent : math::kNan;
    window.start.sample += light_power_.origin;
    window.end.sample += light_power_.origin;
    listener.on_saturation(window);
  });
}

void AlarmMonitor::push_acc(const float* frames, std::size_t count, AlarmListener& listener) {
  const std::int64_t origin = acc_power_.origin;
  motion_.push(frames, count, [&](ppg::Motion second) {
    motion_level_ = second.level;
    second.start.sample += origin;
    second.end.sample += origin;
    listener.on_motion(second);
  });
  activity_.push(frames, count, [&](motion::Activity window) {
    window.start.sample += origin;
    window.end.sample += origin;
    if (window.aerobic) logic_.add_exercise(time_of(window.end.sample));
    listener.on_activity(window);
  });
  if (axes_ == 3) falls_.push(frames, count, [&](const motion::Fall& fall) { take_fall(fall, listener); });
}

void AlarmMonitor::push_reference(const float* samples, std::size_t count, AlarmListener& listener) {
  motion_.push(samples, count, [&](ppg::Motion second) {
    second.start.sample += reference_power_.origin;
    second.end.sample += reference_power_.origin;
    // The level is 1 without steady light, as when the sensor is off the skin. That is no movement, and does not
    // explain a missing pulse.
    const bool moves = second.moving && second.level < kUnlitLevel;
    // Light handiwork passes the threshold only now and then, and spoils the pulses in between as well.
    if (moves) reference_moved_ = time_of(second.end.sample);
    const bool lingers = time_of(second.end.sample) - reference_moved_ < kLinger && second.level > kLingeringLevel &&
                         second.level < kUnlitLevel;
    motion_level_ = moves || lingers ? kReferenceMotionLevel : 0.0F;
    if (!moves) reference_rested_ = second.end.sample;
    rattling_ =
        std::clamp<std::int32_t>(rattling_ + (moves && second.level > kRattle ? 1 : -1), 0, kMostRattlingSeconds);
    if (time_of(second.end.sample - reference_rested_) >= kLongMovement)
      logic_.add_exercise(time_of(second.end.sample));
    listener.on_motion(second);
  });
}

void AlarmMonitor::flush_lead(std::size_t index) {
  if (detectors_ != nullptr) detectors_[index].flush([&](const ecg::Beat& beat) { add_beat(index, beat); });
}

void AlarmMonitor::take_beats(std::size_t index, AlarmListener& listener) {
  Lead& lead = leads_[index];
  for (; !lead.fresh.empty(); lead.fresh.drop_oldest()) {
    ecg::Beat beat = lead.fresh[0];
    const float height = lead.waves.height_at(beat.time.sample);
    beat.time.sample += lead.power.origin;
    logic_.add_beat(index, {time_of(beat.time.sample), height, beat.quality >= kTrusted,
                            !math::is_finite(beat.interval), beat.unusual});
    note_beat(lead.regularity, beat.time, beat.interval, beat.unusual ? 0.0F : beat.quality);
    listener.on_beat(index, beat);
  }
}

void AlarmMonitor::take_pulse(ppg::Pulse pulse, AlarmListener& listener) {
  pulse.time.sample += ppg_power_.origin;
  pulse.foot.sample += ppg_power_.origin;
  const float quality = moving_ ? 0.0F : pulse.quality;
  logic_.add_pulse({time_of(pulse.time.sample), math::kNan, quality >= kTrusted, !math::is_finite(pulse.interval)});
  note_beat(pulse_regularity_, pulse.time, pulse.interval, quality);
  listener.on_pulse(pulse);
}

void AlarmMonitor::take_fall(motion::Fall fall, AlarmListener& listener) {
  fall.time.sample += acc_power_.origin;
  logic_.add_fall(time_of(fall.time.sample), fall.peak);
  listener.on_fall(fall);
}

// Evidence whose order matters is handed over only here, so that chunking cannot change it.
void AlarmMonitor::gather(AlarmListener& listener) {
  const Milliseconds time = now();
  for (std::size_t i = 0; i < lead_count_; ++i) {
    if (!leads_[i].power.on) continue;
    take_beats(i, listener);
    logic_.set_periodic_rate(i, leads_[i].periodicity.bpm());
    logic_.set_ecg(time, i, leads_[i].lost ? SensorState::kLost : SensorState::kOn);
  }
  const bool ppg_flat = position_ - ppg_changed_ > kFlatPpgDecisions * static_cast<std::int64_t>(step_);
  const bool loose = reference_power_.on && rattling_ >= kRattlingSeconds;
  if (ppg_power_.on) logic_.set_ppg(time, ppg_flat || loose ? SensorState::kLost : SensorState::kOn);
  if (motion_level_) {
    logic_.add_motion(time, *motion_level_);
    moving_ = *motion_level_ > AlarmLogic::kArtifactMotionG;
  }
  if (spo2_) logic_.add_spo2(time, *spo2_);
  spo2_ = motion_level_ = std::nullopt;
  vote_on_rhythm();
}

// Every lead with recent beats has a vote, and the pulse has one if none does.
void AlarmMonitor::vote_on_rhythm() {
  int voters = 0;
  int balance = 0;
  const auto vote = [&](const Regularity& regularity) {
    if (position_ - regularity.last_trusted > kVoteDecisions * static_cast<std::int64_t>(step_)) return;
    const hrv::FibrillationDetector& detector = regularity.detector;
    ++voters;
    balance += detector.active() && time_of(position_ - detector.onset().sample) >= kShortestEpisode ? 1 : -1;
  };
  for (std::size_t i = 0; i < lead_count_; ++i) vote(leads_[i].regularity);
  if (voters == 0 && rhythm_from_pulse_) vote(pulse_regularity_);
  if (balance != 0) irregular_ = balance > 0;
  if (voters == 0 && logic_.active(AlarmKind::kNoSignal)) irregular_ = false;
  logic_.set_atrial_fibrillation(irregular_);
}

}  // namespace wbs::care
