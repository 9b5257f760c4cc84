#include "wbs/device/patch.hpp"

#include <algorithm>

namespace wbs::device {
namespace {

using link::Signal;

constexpr std::size_t kFirstPpg = 2;
constexpr std::size_t kFirstAxis = 5;
constexpr std::array<link::Channel, link::kMostChannels> kStreamed{{{Signal::kEcg, kEcgMillivoltsPerCount},
                                                                    {Signal::kScg, kScgGPerCount},
                                                                    {Signal::kPpg},
                                                                    {Signal::kPpg},
                                                                    {Signal::kPpg},
                                                                    {Signal::kAccX, kAccGPerCount},
                                                                    {Signal::kAccY, kAccGPerCount},
                                                                    {Signal::kAccZ, kAccGPerCount}}};

// Of a device's 48 KiB, this leaves 6 for the stack and the board.
static_assert(kMaxRateHz > 500 || sizeof(void*) > 4 || sizeof(Patch) <= std::size_t{42} * 1024);

}  // namespace

Status Patch::start(Board& board, const PatchConfig& config) {
  if (const Status status = check(config); status != Status::kOk) return status;
  const auto rate = static_cast<float>(config.rate_hz);
  const NodeConfig node{link::DeviceKind::kPatch, config.id,
                        care::bits_for(care::Sensor::kOptical, care::Sensor::kEcg)};
  if (const Status status = reporter_.start(board, node, settings_of(config.defaults), {0, rate, kChannels, kStreamed},
                                            config.report_period_seconds);
      status != Status::kOk) {
    return status;
  }
  // The chest's pulse is faint, so the LED is as bright as half of the offset current can take, or else the converter.
  const float brightest = std::max(0.5F * kFullDrive * config.offset_step, static_cast<float>(kFullScale) / 2.0F);
  care::AlarmConfig alarms;
  alarms.rate_hz = rate;
  alarms.site = motion::Site::kTrunk;
  alarms.polarity = ppg::Polarity::kDown;
  alarms.rhythm_from_pulse = false;  // the rattle of a loose patch passes for irregular pulses
  for (const Status status :
       {light_.configure({Output::kInfraredLed, kSites, brightest, config.offset_step}),
        meter_.configure({rate, kSites, true}), monitor_.configure(alarms, {nullptr, 1, &lead_})}) {
    if (status != Status::kOk) return status;
  }
  board_ = &board;
  beat_rate_ = pulse_rate_ = {};
  filled_ = 0;
  moved_ = 0;
  last_irregular_ = care::kLongAgo;
  moving_ = false;
  apply_settings();
  board.drive(Output::kEcgPower, 1);
  return Status::kOk;
}

void Patch::apply_settings() {
  const Settings& settings = reporter_.node().settings();
  static_cast<void>(monitor_.set_limits(settings.alarm_limits));  // the node has checked them
  calibrated_ = has_cuffless(settings) && pressure_.configure(settings.cuffless) == Status::kOk;
}

void Patch::tick() {
  // The sensors come first, so that no command can shift their timing.
  std::array<std::int32_t, kChannels> counts{board_->read(Input::kEcg), board_->read(Input::kScg)};
  Frame frame;
  light_.measure(*board_, &frame[kFirstPpg]);
  for (std::size_t i = kFirstPpg; i < kFirstAxis; ++i) counts[i] = counts_of(frame[i]);
  std::size_t axis = kFirstAxis;
  for (const Input input : {Input::kAccX, Input::kAccY, Input::kAccZ}) counts[axis++] = board_->read(input);
  // The detectors get just what is streamed, so that a host finds the same in the stream.
  for (std::size_t i = 0; i < kChannels; ++i) frame[i] = scaled(counts[i], kStreamed[i].scale);

  const Requests requests = reporter_.node().poll();
  if (requests.measure != 0) reporter_.ask();
  if (requests.settings_changed) apply_settings();

  const SampleClock::Filler filler = reporter_.clock().tick(reporter_.node().now());
  reporter_.stream(counts.data());
  for (std::int32_t i = 0; i < filler.frames; ++i) {
    Frame stand_in = frame;
    if (!filler.brief) stand_in.fill(math::kNan);
    gather(stand_in);
  }
  gather(frame);
}

void Patch::gather(const Frame& frame) {
  ecg_[filled_] = frame[0];
  scg_[filled_] = frame[1];
  first_ppg_[filled_] = frame[kFirstPpg];
  std::copy_n(&frame[kFirstPpg], kSites, &ppg_[filled_ * kSites]);
  std::copy_n(&frame[kFirstAxis], 3, &acc_[filled_ * 3]);
  if (++filled_ < kBlock) return;
  filled_ = 0;

  care::AlarmFrames frames;
  frames.count = kBlock;
  frames.ecg[0] = ecg_.data();
  frames.ppg = first_ppg_.data();
  frames.acc = acc_.data();
  monitor_.push(frames, *this);
  meter_.push(
      ecg_.data(), ppg_.data(), scg_.data(), kBlock, [this](const bp::Transit& transit) { report(transit); },
      [this](const ecg::Beat& beat) { take_beat(beat); });
}

void Patch::take_beat(const ecg::Beat& beat) {
  monitor_.add_beat(0, beat);
  beat_rate_.add(beat.time.sample / rate_hz(), beat.interval, beat.quality);
  reporter_.send(link::Beat{link::BeatSource::kEcg, beat.interval, beat.quality, beat.unusual}, beat.time);
}

void Patch::on_beat(std::size_t lead, const ecg::Beat& beat) {
  if (monitor_.irregular(lead)) last_irregular_ = beat.time.sample;
}

void Patch::on_pulse(const ppg::Pulse& pulse) {
  pulse_rate_.add(pulse.time.sample / rate_hz(), pulse.interval, moving_ ? 0.0F : pulse.quality);
}

void Patch::on_motion(const ppg::Motion& motion) {
  moving_ = motion.level > care::AlarmLogic::kArtifactMotionG;
  if (moving_) moved_ = motion.end.sample;
}

void Patch::report(const bp::Transit& transit) {
  const std::int64_t start = transit.start.sample;
  const std::int64_t end_seconds = transit.end.sample / rate_hz();
  link::Vitals vitals;
  vitals.taken = care::bits_for(care::Sensor::kOptical, care::Sensor::kEcg);
  vitals.moving = moved_ > start;
  vitals.irregular = last_irregular_ >= start;
  if (!monitor_.active(care::AlarmKind::kAsystole) && !monitor_.active(care::AlarmKind::kVentricularFibrillation)) {
    care::Measured rate = beat_rate_.over_window(end_seconds, bp::TransitMeter::kWindowSeconds);
    // Not for an ECG that is merely unreadable: the patch may be loose, and its rattle can pass for pulses.
    if (rate.quality < kTrusted && monitor_.lost(0)) {
      rate = pulse_rate_.over_window(end_seconds, bp::TransitMeter::kWindowSeconds);
    }
    vitals.heart_rate = rate.value;
    vitals.heart_rate_quality = rate.quality;
    // In fibrillation each beat has a pressure of its own, and their average beat tells nothing.
    if (!vitals.irregular && transit.quality >= kTrusted) add_pressure(transit, vitals);
  }
  reporter_.send(vitals, end_seconds);
}

void Patch::add_pressure(const bp::Transit& transit, link::Vitals& vitals) const {
  vitals.pat = transit.pat;
  vitals.ptt = transit.ptt;
  vitals.sa = transit.sa;
  vitals.transit_quality = transit.quality;
  if (!calibrated_) return;
  const bp::CufflessPressure pressure = pressure_.estimate(transit);
  vitals.systolic = pressure.systolic;
  vitals.diastolic = pressure.diastolic;
  vitals.pressure_quality = pressure.quality;
  vitals.outside = pressure.outside;
  vitals.cuffless = true;
}

}  // namespace wbs::device
