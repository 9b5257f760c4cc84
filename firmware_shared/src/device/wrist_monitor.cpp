#include "wbs/device/wrist_monitor.hpp"

#include "wbs/dsp/statistics.hpp"

namespace wbs::device {
namespace {

constexpr std::int32_t kFewestIntervals = 5;
constexpr std::size_t kFewestSaturations = 4;
constexpr std::int32_t kMostBeatsPerInterval = 3;  // a third of the intervals must be trusted

// Quality rises with the trusted share, and passes kTrusted just below a third.
constexpr float kRateQualityFloor = 0.3F;
constexpr float kRateQualitySlope = 0.7F;

}  // namespace

void WristMonitor::Tally::add(float interval, bool trust) {
  ++beats;
  if (trust && trusted && math::is_finite(interval)) {
    seconds += interval;
    ++intervals;
  }
  trusted = trust;
}

// Trusted if a third of the intervals are.
care::Measured WristMonitor::Tally::rate() const {
  if (intervals < kFewestIntervals || kMostBeatsPerInterval * intervals < beats) return {};
  const auto count = static_cast<float>(intervals);
  return {60.0F * count / seconds, kRateQualityFloor + kRateQualitySlope * count / static_cast<float>(beats)};
}

Status WristMonitor::configure(const care::AlarmConfig& config) {
  rate_hz_ = config.rate_hz;
  position_ = 0;
  ecg_on_ = fell_ = false;
  beats_ = pulses_ = {};
  movement_ = {};
  summary_ = {};
  saturations_.clear();
  return monitor_.configure(config, {&oximeter_, 1, &lead_, &detector_});
}

void WristMonitor::push(const care::AlarmFrames& frames, Sink<link::Alarm> sink) {
  const float* ecg = frames.ecg[0];
  if (ecg != nullptr && !ecg_on_) {
    static_cast<void>(delineator_.configure({rate_hz_}));  // it takes the rates that the monitor does
    ecg_origin_ = position_;
    beats_ = {};
    summary_ = {};
  }
  ecg_on_ = ecg != nullptr;
  if (ecg_on_) delineator_.push(ecg, frames.count, [&](const ecg::Waves& waves) { summary_.add(waves); });
  monitor_.push(frames, *this);
  position_ += static_cast<std::int64_t>(frames.count);
  for (; !alarms_.empty(); alarms_.drop_oldest()) sink(alarms_[0]);

  // What was not collected before its sensor went off must not pass for part of the next measurement.
  if (frames.ppg == nullptr) {
    pulses_ = {};
    saturations_.clear();
  }
}

void WristMonitor::collect(care::Bits sensors, care::Results& results) {
  using care::Sensor;
  if (care::has(sensors, Sensor::kOptical)) {
    results.taken |= care::bits_for(Sensor::kOptical);
    results.pulse[static_cast<std::size_t>(Sensor::kOptical)] = std::exchange(pulses_, {}).rate();
    std::array<float, 32> percents{};
    const std::size_t count = saturations_.size();
    for (std::size_t i = 0; i < count; ++i) percents[i] = saturations_[i];
    if (count >= kFewestSaturations) results.spo2 = {dsp::median(percents.data(), count), 1.0F};
    saturations_.clear();
  }
  if (care::has(sensors, Sensor::kEcg)) {
    results.taken |= care::bits_for(Sensor::kEcg);
    const care::Measured rate = std::exchange(beats_, {}).rate();
    results.pulse[static_cast<std::size_t>(Sensor::kEcg)] = rate;
    intervals_ = summary_.result();
    results.qrs = {intervals_.qrs, rate.quality};
    summary_ = {};
  }
}

void WristMonitor::on_beat(std::size_t /*lead*/, const ecg::Beat& beat) {
  if (!ecg_on_) return;
  beats_.add(beat.interval, beat.quality >= kTrusted);
  ecg::Beat local = beat;
  local.time.sample -= ecg_origin_;
  delineator_.add(local, [&](const ecg::Waves& waves) { summary_.add(waves); });
}

void WristMonitor::on_pulse(const ppg::Pulse& pulse) {
  pulses_.add(pulse.interval, pulse.quality >= kTrusted && !movement_.moving);
}

void WristMonitor::on_saturation(const ppg::Saturation& saturation) {
  if (saturation.quality >= kTrusted && !saturation.swapped && !movement_.moving) saturations_.push(saturation.percent);
}

void WristMonitor::on_motion(const ppg::Motion& motion) {
  movement_.moving = motion.level > care::AlarmLogic::kArtifactMotionG;
}

void WristMonitor::on_activity(const motion::Activity& activity) {
  movement_ = {activity.level, activity.cadence, activity.aerobic, movement_.moving};
}

}  // namespace wbs::device
