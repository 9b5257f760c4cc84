#include "wbs/care/duty_schedule.hpp"

#include <algorithm>

namespace wbs::care {
namespace {

constexpr std::uint32_t kShortestCuffPeriodSeconds = 300;

bool is_duty_period(std::uint32_t seconds, std::uint32_t least) {
  return seconds == 0 || setting_within(seconds, least);
}

// Whether `due` has come. If so, it moves to the first time on its grid after `now`.
bool advance_if_due(Milliseconds now, std::uint32_t period_seconds, Milliseconds& due, Milliseconds& wake_at) {
  if (period_seconds == 0) return false;
  const Milliseconds period = from_seconds(period_seconds);
  const bool come = now >= due;
  if (come) due += ((now - due) / period + 1) * period;
  wake_at = std::min(wake_at, due);
  return come;
}

}  // namespace

Status DutySchedule::configure(const DutyConfig& config) {
  if (check(config) != Status::kOk || !is_duty_period(config.period_seconds[0], config.optical_seconds) ||
      !is_duty_period(config.period_seconds[1], config.ecg_seconds) ||
      !is_duty_period(config.period_seconds[2], kShortestCuffPeriodSeconds)) {
    return Status::kBadParameter;
  }
  // The cuff's state outlives a new configuration, so that no command can shorten its pause or extend an inflation.
  config_ = config;
  running_ = false;
  return Status::kOk;
}

void DutySchedule::push(const DutyInput& input, Sink<Duty> sink) {
  request(input.request);
  if (input.cuff_finished) cuff_finished(input.time.sample);
  sink(step(input.time.sample, input.may_inflate));
}

void DutySchedule::cuff_finished(Milliseconds now) {
  sensing_ = without(sensing_, bits_for(Sensor::kCuff));
  cuff_ready_ = now + kCuffPause;
}

Duty DutySchedule::step(Milliseconds now, bool may_inflate) {
  if (!running_) {
    due_.fill(now);
    temperature_due_ = upload_due_ = now;
    running_ = true;
  }
  Duty duty;
  duty.wake_at.sample = now + from_seconds(kLongestSetting);
  duty.read_temperature =
      advance_if_due(now, config_.temperature_period_seconds, temperature_due_, duty.wake_at.sample);
  duty.upload = advance_if_due(now, config_.upload_period_seconds, upload_due_, duty.wake_at.sample);
  for (std::size_t s = 0; s < kSensorCount; ++s) {
    if (has(sensing_, s) && now >= ends_[s]) duty.ended |= bits_for(s);
    sensing_ = without(sensing_, duty.ended);
    if (advance_if_due(now, config_.period_seconds[s], due_[s], duty.wake_at.sample)) request(bits_for(s));
  }
  if (has(duty.ended, Sensor::kCuff)) cuff_finished(now);
  if (config_.continuous) request(bits_for(Sensor::kOptical, Sensor::kEcg));

  const auto wrist_is_free = [&] { return (sensing_ & bits_for(Sensor::kOptical, Sensor::kCuff)) == 0; };
  if (may_inflate && now >= cuff_ready_ && wrist_is_free()) start(now, Sensor::kCuff, kLongestInflation, duty);
  if (wrist_is_free()) start(now, Sensor::kOptical, from_seconds(config_.optical_seconds), duty);
  start(now, Sensor::kEcg, from_seconds(config_.ecg_seconds), duty);

  for (std::size_t s = 0; s < kSensorCount; ++s) {
    if (has(sensing_, s)) duty.wake_at.sample = std::min(duty.wake_at.sample, ends_[s]);
  }
  if (has(wanted_, Sensor::kCuff) && cuff_ready_ > now)
    duty.wake_at.sample = std::min(duty.wake_at.sample, cuff_ready_);
  duty.sensing = sensing_;
  return duty;
}

void DutySchedule::start(Milliseconds now, Sensor sensor, Milliseconds length, Duty& duty) {
  if (!has(wanted_, sensor)) return;
  wanted_ = without(wanted_, bits_for(sensor));
  sensing_ |= bits_for(sensor);
  duty.started |= bits_for(sensor);
  ends_[static_cast<std::size_t>(sensor)] = now + length;
}

}  // namespace wbs::care
