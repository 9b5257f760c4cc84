#include "wbs/device/cuff.hpp"

#include <new>

#include "pressure_messages.hpp"

namespace wbs::device {

using namespace std::string_view_literals;  // whose lengths need no strlen

namespace {

constexpr Milliseconds kTimeToStandStill = 30'000;
constexpr std::int32_t kUprightSeconds = 3;
constexpr float kUprightSway = 0.1F;  // g

}  // namespace

Status Cuff::start(Board& board, const CuffConfig& config) {
  using link::Signal;
  new (this) Cuff();  // in place, to spare the stack
  board_ = &board;
  rate_hz_ = static_cast<std::uint16_t>(config.rate_hz);
  clock_.start(rate_hz_);
  const auto rate = static_cast<float>(config.rate_hz);
  const Status vented = controller_.start(board, rate, config.ratios);
  if (vented != Status::kOk) return vented;
  if (const Status status = check(config); status != Status::kOk) return status;
  NodeConfig identity{link::DeviceKind::kCuff, config.id, care::bits_for(care::Sensor::kCuff)};
  identity.calibrates_upright = true;
  for (const Status status :
       {node_.start(board, identity, settings_of(config.defaults)), rest_.configure({rate}),
        describe(acc_stream_, 0, rate, {Signal::kAccX, Signal::kAccY, Signal::kAccZ}, kAccGPerCount),
        describe(cuff_stream_, 1, rate, {Signal::kCuff}, kMmHgPerCount)}) {
    if (status != Status::kOk) return status;
  }
  apply_settings();
  return Status::kOk;
}

void Cuff::tick() {
  // The guard comes first, whatever the link may bring.
  const bool measured = controller_.tick(board_->uptime());
  obey(node_.poll());
  clock_.tick(node_.now());
  stream_acceleration(*board_, node_, acc_stream_, clock_.index(), &acc_[3 * frames_]);
  if (controller_.busy()) {
    const std::int32_t sample = controller_.sample();
    node_.stream(cuff_stream_, clock_.index(), &sample);
  }
  if (measured) report();
  if (++frames_ < rate_hz_ / kBlocksPerSecond) return;
  follow_wearer();
  frames_ = 0;
  step_schedule();
}

void Cuff::obey(const Requests& requests) {
  if (requests.settings_changed) apply_settings();
  if (requests.measure != 0) schedule_.start_by_hand();
  if (!requests.calibrate_upright) return;
  calibrating_ = true;
  calibrate_until_ = node_.now() + kTimeToStandStill;
  upright_frames_ = 0;
  show_text(*board_, Urgency::kNotice, "Stand still"sv);
}

// The node has checked them.
void Cuff::apply_settings() {
  const Settings& settings = node_.settings();
  if (settings.cuff_interval_seconds != interval_s_) {
    interval_s_ = settings.cuff_interval_seconds;
    static_cast<void>(schedule_.configure({interval_s_, {node_.now()}}));
  }
  if (has_upright(settings)) {
    static_cast<void>(posture_.configure({static_cast<float>(rate_hz_), 3, settings.upright}));
  } else {
    wearer_.lying = false;
  }
}

void Cuff::follow_wearer() {
  rest_.push(acc_.data(), frames_, [&](const motion::Rest& rest) {
    wearer_.rested = rest.rested;
    wearer_.moving = !rest.still;
    if (wearer_.moving && math::is_finite(rest.excess)) controller_.note_movement();
  });
  if (has_upright(node_.settings())) {
    posture_.push(acc_.data(), frames_, [&](const motion::Posture& posture) { wearer_.lying = posture.lying; });
  }
  for (std::size_t i = 0; i < frames_ && calibrating_; ++i) calibrate({acc_[3 * i], acc_[3 * i + 1], acc_[3 * i + 2]});
}

void Cuff::calibrate(const motion::Acceleration& frame) {
  const auto count = static_cast<float>(upright_frames_);
  bool still = true;
  for (std::size_t axis = 0; axis < frame.size(); ++axis) {
    if (upright_frames_ == 0) upright_sum_[axis] = 0.0F;
    still = still && math::abs(frame[axis] * count - upright_sum_[axis]) <= kUprightSway * count;
    upright_sum_[axis] += frame[axis];
  }
  upright_frames_ = still ? upright_frames_ + 1 : 0;
  bool done = upright_frames_ == kUprightSeconds * rate_hz_;
  if (!done && node_.now() < calibrate_until_) return;
  calibrating_ = false;
  if (done) {
    Settings settings = node_.settings();
    for (std::size_t axis = 0; axis < frame.size(); ++axis)
      settings.upright[axis] = upright_sum_[axis] / (count + 1.0F);
    done = has_upright(settings) && node_.change_settings(settings) == link::Outcome::kDone;
    apply_settings();
  }
  show_text(*board_, done ? Urgency::kNone : Urgency::kNotice, done ? "Calibrated"sv : "Calibration failed"sv);
}

void Cuff::step_schedule() {
  if (button_.pressed(*board_)) {
    controller_.cancel(CuffFault::kCanceled);
    schedule_.start_by_hand();
  }
  const care::CuffPhase phase = schedule_.step(node_.now(), wearer_);
  if (phase == care::CuffPhase::kStart) {
    controller_.measure();
    show_text(*board_, Urgency::kNotice, "Measuring: keep still"sv);
  } else if (phase == care::CuffPhase::kWaiting && phase_ != phase) {
    show_text(*board_, Urgency::kNotice, "A measurement is due: please rest"sv);
  } else if (phase == care::CuffPhase::kIdle && phase_ == care::CuffPhase::kWaiting) {
    show_text(*board_, Urgency::kNone, "");
  }
  phase_ = phase;
}

void Cuff::report() {
  node_.flush(cuff_stream_);
  const bp::CuffEstimate& estimate = controller_.outcome().estimate;
  const care::CuffRecord record = schedule_.finish(node_.now(), estimate.systolic, estimate.diastolic);
  link::Vitals vitals;
  add_pressure(controller_.outcome(), vitals);
  vitals.heart_rate = estimate.pulse;
  vitals.heart_rate_quality = estimate.quality;
  vitals.moving = record.moving;
  vitals.lying = record.lying;
  vitals.manual = record.manual;
  node_.send(vitals, record.time.sample, routine_delivery(node_));

  constexpr std::array<std::string_view, 4> kByClass{"Normal", "High normal", "Hypertension", "No reading"};
  show_text(*board_, record.who_class == care::WhoClass::kNormal ? Urgency::kNone : Urgency::kNotice,
            kByClass[static_cast<std::size_t>(record.who_class)]);
}

}  // namespace wbs::device
