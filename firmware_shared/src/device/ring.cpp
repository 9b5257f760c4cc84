#include "wbs/device/ring.hpp"

namespace wbs::device {
namespace {

constexpr float kTrusted = 0.5F;
constexpr float kBrightest = static_cast<float>(kFullScale) / 4.0F;  // the rest is for daylight and motion

// Of a device's 48 KiB, this leaves 18 for the stack and the board.
static_assert(kMaxRateHz > 500 || sizeof(void*) > 4 || sizeof(Ring) <= std::size_t{30} * 1024);

}  // namespace

Status Ring::start(Board& board, const RingConfig& config) {
  if (config.rate_hz < 50 || config.rate_hz > 500) return Status::kBadRate;
  const auto rate = static_cast<float>(config.rate_hz);
  const NodeConfig node{link::DeviceKind::kRing, config.id, care::bits_for(care::Sensor::kOptical)};
  const link::Stream stream{
      0, rate, 3, {{{link::Signal::kRed}, {link::Signal::kInfrared}, {link::Signal::kReference}}}};
  if (const Status status = reporter_.start(board, node, config.defaults, stream, config.report_period_seconds);
      status != Status::kOk) {
    return status;
  }
  const Settings& settings = reporter_.node().settings();
  const care::AlarmMonitorConfig alarms{rate, motion::Site::kWrist, ppg::Polarity::kDown, settings.spo2_curve,
                                        settings.alarm_limits};
  for (const Status status :
       {red_sensor_.configure({Output::kRedLed, 1, kBrightest}),
        infrared_sensor_.configure({Output::kInfraredLed, 2, kBrightest}), canceler_.configure({rate, 1, {}}),
        monitor_.configure(alarms, {&oximeter_}), tracker_.configure({rate, 1, 1})}) {
    if (status != Status::kOk) return status;
  }
  board_ = &board;
  pulse_rate_ = {};
  saturation_ = {};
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
    saturation_ = {};  // it may be on the old curve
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
  link::Vitals vitals;
  vitals.taken = care::bits_for(care::Sensor::kOptical);
  vitals.moving = moved_ > (rate.end_seconds - ppg::HeartRate::kWindowSeconds) * rate_hz();
  vitals.irregular = monitor_.active(care::AlarmKind::kAtrialFibrillation);
  // Counting pulses is exact and follows an irregular heart, but only the tracker sees through motion.
  care::Measured heart = pulse_rate_.over_window(rate.end_seconds, ppg::HeartRate::kWindowSeconds);
  if (vitals.moving || heart.quality < kTrusted) heart = {rate.bpm, rate.quality};
  if (heart.quality >= kTrusted) {
    vitals.heart_rate = heart.value;
    vitals.heart_rate_quality = heart.quality;
  }
  // Motion modulates both colors alike, which reads as a steady, false 85 %.
  if (saturation_.quality >= kTrusted && !saturation_.swapped && moved_ <= saturation_.start) {
    vitals.spo2 = saturation_.percent;
    vitals.spo2_quality = saturation_.quality;
  }
  reporter_.send(vitals, rate.end_seconds);
}

void Ring::on_pulse(const ppg::Pulse& pulse) {
  pulse_rate_.add(pulse.peak.sample / rate_hz(), pulse.interval, pulse.quality);
  reporter_.send(link::Beat{link::BeatSource::kPulse, pulse.interval, pulse.quality}, pulse.peak);
}

void Ring::on_motion(const ppg::Motion& motion) {
  if (motion.moving) moved_ = motion.end;
}

}  // namespace wbs::device
