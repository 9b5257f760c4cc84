#include "wbs/device/patch_alarms.hpp"

namespace wbs::device {
namespace {

constexpr float kTrusted = 0.5F;
constexpr Milliseconds kDecisionPeriod = 250;
constexpr Milliseconds kLongestDark = 2500;
constexpr Milliseconds kLongestDoubt = 10'000;
constexpr Milliseconds kShortestEpisode = 30'000;  // of atrial fibrillation, as in its clinical definition

}  // namespace

Status PatchAlarms::configure(std::uint16_t rate_hz, const care::AlarmLimits& limits) {
  const auto rate = static_cast<float>(rate_hz);
  for (const Status status : {waves_.configure(rate), logic_.configure(limits), rhythm_.configure(rate),
                              pulses_.configure({rate, ppg::Polarity::kDown}), motion_.configure({rate, 3, {}}),
                              activity_.configure({rate, 3}), falls_.configure({rate, motion::Site::kTrunk})}) {
    if (status != Status::kOk) return status;
  }
  rate_hz_ = rate_hz;
  position_ = decisions_ = last_lit_ = last_trusted_ = last_moved_ = 0;
  last_irregular_ = care::kLongAgo;
  ecg_lost_ = moving_ = false;
  logic_.set_ecg(0, 0, care::SensorState::kOn);
  logic_.set_ppg(0, care::SensorState::kOn);
  return Status::kOk;
}

void PatchAlarms::push(const float* ecg, const float* ppg, const float* acc, std::size_t count,
                       Sink<ppg::Pulse> pulses) {
  waves_.push(ecg, count, [&](const ecg::Wave& wave) {
    logic_.add_wave(0, wave);
    ecg_lost_ = wave.lost;
  });
  push_acc(acc, count);
  pulses_.push(ppg, count, [&](ppg::Pulse pulse) {
    if (moving_) pulse.quality = 0.0F;
    logic_.add_pulse(
        {time_of(pulse.peak.sample), math::kNan, pulse.quality >= kTrusted, !math::is_finite(pulse.interval)});
    pulses(pulse);
  });
  position_ += static_cast<std::int64_t>(count);
  if (count > 0 && math::is_sample(ppg[count - 1])) last_lit_ = position_;
}

void PatchAlarms::push_acc(const float* acc, std::size_t count) {
  motion_.push(acc, count, [&](const ppg::Motion& second) {
    logic_.add_motion(time_of(position_), second.level);
    moving_ = second.level > care::AlarmLogic::kShakes;
    if (moving_) last_moved_ = second.end;
  });
  activity_.push(acc, count, [&](const motion::Activity& window) {
    if (window.aerobic) logic_.add_exercise(time_of(window.end));
  });
  falls_.push(acc, count, [&](const motion::Fall& fall) { logic_.add_fall(time_of(fall.time.sample), fall.peak); });
}

void PatchAlarms::add_beat(const ecg::Beat& beat) {
  const bool after_gap = !math::is_finite(beat.interval);
  const bool trusted = beat.quality >= kTrusted;
  logic_.add_beat(0, {time_of(beat.time.sample), waves_.height_at(beat.time.sample), trusted, after_gap, beat.unusual});
  rhythm_.push(beat.time, after_gap, beat.unusual ? 0.0F : beat.quality, [](const hrv::FibrillationEpisode&) {});
  if (trusted && !beat.unusual) last_trusted_ = beat.time.sample;
  if (rhythm_.active()) last_irregular_ = beat.time.sample;
}

void PatchAlarms::decide(Sink<care::AlarmEvent> sink) {
  if (position_ * 1000 < (decisions_ + 1) * kDecisionPeriod * rate_hz_) return;
  ++decisions_;
  const Milliseconds now = time_of(position_);
  const auto state = [](bool lost) { return lost ? care::SensorState::kLost : care::SensorState::kOn; };
  logic_.set_ecg(now, 0, state(ecg_lost_));
  logic_.set_ppg(now, state(now - time_of(last_lit_) > kLongestDark));
  if (now - time_of(last_trusted_) <= kLongestDoubt) {
    logic_.set_atrial_fibrillation(rhythm_.active() && now - time_of(rhythm_.onset().sample) >= kShortestEpisode);
  } else if (logic_.active(care::AlarmKind::kNoSignal)) {
    logic_.set_atrial_fibrillation(false);
  }
  logic_.update(now, sink);
}

}  // namespace wbs::device
