// The wrist unit's samples: from the board to the detectors, the streams and the ECG strips.
#include "wbs/device/wrist.hpp"

#include <algorithm>
#include <new>

#include "pressure_messages.hpp"
#include "wbs/device/reporter.hpp"

namespace wbs::device {
namespace {

constexpr float kBrightestAtWrist = static_cast<float>(kFullScale) / 4.0F;  // the rest is for daylight
constexpr std::int32_t kStripSeconds = 30;
constexpr std::int32_t kCountsPerMicrovolt = 10;
constexpr std::int32_t kMostMicrovolts = 32767;  // a strip has 16 bits, and the lowest value means missing

}  // namespace

Wrist::Wrist() = default;

Status Wrist::start(Board& board, const WristConfig& config) {
  using link::Signal;
  new (this) Wrist;  // in place, to spare the stack
  board_ = &board;
  rate_hz_ = static_cast<std::uint16_t>(config.rate_hz);
  clock_.start(rate_hz_);
  const auto rate = static_cast<float>(config.rate_hz);
  const Status vented = cuff_.start(board, rate, config.ratios);
  if (vented != Status::kOk) return vented;
  if (const Status status = check(config); status != Status::kOk) return status;
  board.drive(Output::kEcgPower, 0);
  care::AlarmConfig detectors;
  detectors.rate_hz = rate;
  detectors.polarity = ppg::Polarity::kDown;
  for (const Status status :
       {monitor_.configure(detectors), red_led_.configure({Output::kRedLed, 1, kBrightestAtWrist}),
        infrared_led_.configure({Output::kInfraredLed, 1, kBrightestAtWrist}), assessor_.configure({}),
        escalation_.configure({}), wear_monitor_.configure({}), schedule_.configure(duty_),
        describe(acc_stream_, 0, rate, {Signal::kAccX, Signal::kAccY, Signal::kAccZ}, kAccGPerCount),
        describe(cuff_stream_, 1, rate, {Signal::kCuff}, kMmHgPerCount),
        describe(ecg_stream_, 2, rate, {Signal::kEcg}, kEcgMillivoltsPerCount),
        describe(light_stream_, 3, rate, {Signal::kRed, Signal::kIr}, 1.0F),
        node_.start(board, {link::DeviceKind::kWrist, config.id, care::kAllSensors, true},
                    settings_of(config.defaults))}) {
    if (status != Status::kOk) return status;
  }
  strip_.rate_hz = rate;
  started_ = step_at_ = still_at_ = node_.now();
  apply_settings();
  return Status::kOk;
}

void Wrist::tick() {
  // The guard comes first, whatever the link may bring.
  if (cuff_.tick(board_->uptime())) cuff_ended_ = true;
  obey(node_.poll());
  sample(clock_.tick(node_.now()).frames > 0);
  if (++frames_ < rate_hz_ / kBlocksPerSecond) return;
  detect();
  frames_ = 0;
  if (button_.pressed(*board_)) press();
  if (node_.now() >= step_at_) step();
}

// After missed ticks, the detectors are shown a missing sample, so that they measure no interval across them.
void Wrist::sample(bool after_gap) {
  const std::int64_t index = clock_.index();
  stream_acceleration(*board_, node_, acc_stream_, index, &acc_[3 * frames_]);
  if (cuff_.busy()) {
    const std::int32_t counts = cuff_.sample();
    node_.stream(cuff_stream_, index, &counts);
  }
  if (care::has(sensing_, care::Sensor::kEcg)) {
    const std::int32_t counts = board_->read(Input::kEcg);
    ecg_[frames_] = after_gap ? math::kNan : scaled(counts, kEcgMillivoltsPerCount);
    node_.stream(ecg_stream_, index, &counts);
    if (after_gap && strip_left_ > 0) send_piece(true);
    add_to_strip(counts);
  }
  if (care::has(sensing_, care::Sensor::kOptical)) {
    red_led_.measure(*board_, &red_[frames_]);
    infrared_led_.measure(*board_, &infrared_[frames_]);
    const std::array<std::int32_t, 2> counts{counts_of(red_[frames_]), counts_of(infrared_[frames_])};
    node_.stream(light_stream_, index, counts.data());
    if (after_gap) red_[frames_] = infrared_[frames_] = math::kNan;
  }
}

void Wrist::add_to_strip(std::int32_t counts) {
  if (strip_left_ == 0) {
    if (!std::exchange(strip_wanted_, false)) return;
    strip_left_ = kStripSeconds * rate_hz_;
    strip_time_ = node_.now();
    strip_.first = 0;
  }
  strip_.microvolts[strip_.count++] = counts == kNoSample
                                          ? link::kMissingMicrovolts
                                          : static_cast<std::int16_t>(std::clamp<std::int32_t>(
                                                counts / kCountsPerMicrovolt, -kMostMicrovolts, kMostMicrovolts));
  if (--strip_left_ == 0 || strip_.count == strip_.microvolts.size()) send_piece(strip_left_ == 0);
}

void Wrist::send_piece(bool last) {
  strip_.last = last;
  node_.send(strip_, strip_time_, strip_urgent_ ? Delivery::kReport : routine_delivery(node_));
  strip_.first += std::exchange(strip_.count, std::uint8_t{0});
  if (!last) return;
  strip_left_ = 0;
  strip_urgent_ = strip_urgent_ && strip_wanted_;
}

void Wrist::detect() {
  care::AlarmFrames frames;
  frames.count = frames_;
  frames.acc = acc_.data();
  if (care::has(sensing_, care::Sensor::kEcg)) frames.ecg[0] = ecg_.data();
  if (care::has(sensing_, care::Sensor::kOptical)) {
    frames.red = red_.data();
    frames.ppg[0] = frames.infrared = infrared_.data();
  }
  monitor_.push(frames, [&](const link::Alarm& event) { sound(event); });
}

// Only between blocks.
void Wrist::switch_sensors(care::Bits sensors) {
  const auto changed = static_cast<care::Bits>(sensors ^ sensing_);
  sensing_ = sensors;
  if (care::has(changed, care::Sensor::kOptical)) node_.flush(light_stream_);
  if (care::has(changed, care::Sensor::kCuff)) node_.flush(cuff_stream_);
  if (!care::has(changed, care::Sensor::kEcg)) return;
  board_->drive(Output::kEcgPower, care::has(sensors, care::Sensor::kEcg) ? 1 : 0);
  node_.flush(ecg_stream_);
  if (strip_left_ > 0) send_piece(true);
}

}  // namespace wbs::device
