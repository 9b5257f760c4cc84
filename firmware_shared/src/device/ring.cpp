#include "wbs/device/ring.hpp"

namespace wbs::device {
namespace {

constexpr float kBrightest = static_cast<float>(kFullScale) / 4.0F;  // the rest is for daylight and motion

// Of a device's 48 KiB, this leaves 18 for the stack and the board.
static_assert(kMaxRateHz > 500 || sizeof(void*) > 4 || sizeof(Ring) <= std::size_t{30} * 1024);

}  // namespace

Status Ring::start(Board& board, const RingConfig& config) {
  if (const Status status = check(config); status != Status::kOk) return status;
  const auto rate = static_cast<float>(config.rate_hz);
  const NodeConfig node{link::DeviceKind::kRing, config.id, care::bits_for(care::Sensor::kOptical)};
  const link::Stream stream{0, rate, 3, {{{link::Signal::kRed}, {link::Signal::kIr}, {link::Signal::kReference}}}};
  if (const Status status =
          reporter_.start(board, node, settings_of(config.defaults), stream, config.report_period_seconds);
      status != Status::kOk) {
    return status;
  }
  const Settings& settings = reporter_.node().settings();
  const care::AlarmConfig alarms{rate, motion::Site::kWrist, ppg::Polarity::kDown, settings.spo2_curve,
                                 settings.alarm_limits};
  for (const Status status :
       {red_sensor_.configure({Output::kRedLed, 1, kBrightest}),
        infrared_sensor_.configure({Output::kInfraredLed, 2, kBrightest}), canceler_.configure({rate, 1}),
        monitor_.configure(alarms, {&oximeter_}), tracker_.configure({rate, 1, 1})}) {
    if (status != Status::kOk) return status;
  }
  board_ = &board;
  pulse_rate_ = {};
  spo2_ = {};
  moved_ = 0;
  filled_ = 0;
  return Status::kOk;
}

void Ring::tick() {
  // The light comes first, so that no command can shift its timing.
  std::array<float, 3> light{};
  red_sensor_.measure(*board_, light.data());
  infrared_sensor_.measure(*board_, &light[1]);

  Node& node = reporter_.node();
  const Requests requests = node.poll();
  if (requests.measure != 0) reporter_.ask();
  if (requests.settings_changed) {  // the node has checked them
    static_cast<void>(monitor_.set_limits(node.settings().alarm_limits));
    monitor_.set_spo2_curve(node.settings().spo2_curve);
    spo2_ = {};  // it may be on the old curve
  }

  const SampleClock::Filler filler = reporter_.clock().tick(node.now());
  const std::array counts{counts_of(light[0]), counts_of(light[1]), counts_of(light[2])};
  reporter_.stream(counts.data());
  // Off the finger, the reference's noise would pass for motion, which excuses a missing pulse.
  if (!infrared_sensor_.on_skin()) light.fill(math::kNan);
  for (std::int32_t left = filler.frames; left >= 0; --left) {
    if (left > 0 && !filler.brief) {
      gather(math::kNan, math::kNan, math::kNan);
    } else {
      gather(light[0], light[1], light[2]);
    }
  }
}

void Ring::gather(float red, float infrared, float reference) {
  red_[filled_] = red;
  infrared_[filled_] = infrared;
  reference_[filled_] = reference;
  canceled_[filled_] = canceler_.step(infrared, &reference);
  if (++filled_ < kBlock) return;
  filled_ = 0;

  care::AlarmFrames frames;
  frames.count = kBlock;
  frames.ppg = canceled_.data();
  frames.red = red_.data();
  frames.infrared = infrared_.data();
  frames.reference = reference_.data();
  monitor_.push(frames, *this);
  // The tracker takes out motion in its own way, so it gets the light as it came.
  tracker_.push(infrared_.data(), reference_.data(), kBlock, [this](const ppg::HeartRate& rate) { report(rate); });
}

void Ring::report(const ppg::HeartRate& rate) {
  const std::int64_t end_seconds = rate.end.sample / rate_hz();
  link::Vitals vitals;
  vitals.taken = care::bits_for(care::Sensor::kOptical);
  vitals.moving = moved_ > rate.start.sample;
  vitals.irregular = monitor_.active(care::AlarmKind::kAtrialFibrillation);
  // Counting pulses is exact and follows an irregular heart, but only the tracker sees through motion.
  care::Measured heart = pulse_rate_.over_window(end_seconds, ppg::HeartRateTracker::kWindowSeconds);
  if (vitals.moving || heart.quality < kTrusted) heart = {rate.bpm, rate.quality};
  if (heart.quality >= kTrusted) {
    vitals.heart_rate = heart.value;
    vitals.heart_rate_quality = heart.quality;
  }
  // Motion modulates both colors alike, which reads as a steady, false 85 %.
  if (spo2_.quality >= kTrusted && moved_ <= spo2_start_) {
    vitals.spo2 = spo2_.value;
    vitals.spo2_quality = spo2_.quality;
  }
  reporter_.send(vitals, end_seconds);
}

void Ring::on_pulse(const ppg::Pulse& pulse) {
  pulse_rate_.add(pulse.time.sample / rate_hz(), pulse.interval, pulse.quality);
  reporter_.send(link::Beat{link::BeatSource::kPulse, pulse.interval, pulse.quality}, pulse.time);
}

void Ring::on_saturation(const ppg::Saturation& saturation) {
  spo2_ = {saturation.percent, saturation.swapped ? 0.0F : saturation.quality};
  spo2_start_ = saturation.start.sample;
}

void Ring::on_motion(const ppg::Motion& motion) {
  if (motion.moving) moved_ = motion.end.sample;
}

}  // namespace wbs::device
