#include "wbs/device/cuff_controller.hpp"

#include <algorithm>

namespace wbs::device {
namespace {

// Pressures are in mmHg.
constexpr float kFirstTarget = 160.0F;
constexpr float kLowestTarget = 110.0F;
constexpr float kHighestTarget = 280.0F;
constexpr float kAboveSystolic = 30.0F;
constexpr float kLeastHeadroom = 8.0F;  // above systolic; with less, the envelope's flank is a guess
constexpr float kBlindRaise = 50.0F;    // when systolic is somewhere above the top
constexpr float kReleaseFloor = 25.0F;
constexpr float kClearOscillation = 0.4F;  // above what the cuff's upper edge feels of a closed artery
constexpr float kLetDownRate = 3.0F;       // mmHg/s
constexpr float kSmoothingSeconds = 0.05F;

// Flow times the rate of filling, for a pump that fills at 20 mmHg/s the cuff that the open valve empties in 0.5 s.
constexpr float kFlowByFilling = 26.0F;
constexpr float kLeastFlow = 0.02F;
constexpr float kFlowGain = 0.15F;  // a half second; more would ring, since the rate is measured a second late

constexpr Milliseconds kLongestWait = CuffGuard::kPause + 10'000;
constexpr Milliseconds kLongestMeasurement = CuffGuard::kLongest - 10'000;
constexpr Milliseconds kLatestRepump = 90'000;
constexpr Milliseconds kLongestRelease = 8000;

constexpr float kRegulationSeconds = 0.5F;
constexpr float kMostShortfall = 1.5F;   // of the let-down rate, either way
constexpr float kWidestOpening = 0.9F;   // of the valve, while it regulates
constexpr float kPastPeakShare = 0.85F;  // of the envelope's peak
constexpr Milliseconds kRepumpHoldOff = 4000;

}  // namespace

Status CuffController::start(Board& board, float rate_hz, bp::CuffRatios ratios) {
  board_ = &board;
  board.drive(Output::kPump, 0);
  board.drive(Output::kValve, 0);
  guard_ = {};
  wanted_ = driven_ = {};
  phase_ = Phase::kIdle;
  rate_hz_ = rate_hz;
  ratios_ = ratios;
  next_target_ = kFirstTarget;
  now_ = board.uptime();
  return meter_.configure({rate_hz, ratios});
}

void CuffController::measure() {
  if (busy()) return;
  outcome_ = {};
  reported_ = moved_ = false;
  static_cast<void>(meter_.configure({rate_hz_, ratios_}));  // start() has checked these
  enter(Phase::kWaiting);
}

void CuffController::cancel(CuffFault reason) {
  if (busy() && phase_ != Phase::kReleasing) outcome_.fault = reason;
  release();
}

void CuffController::release() {
  if (busy() && phase_ != Phase::kReleasing) enter(Phase::kReleasing);
}

bool CuffController::tick(Milliseconds now) {
  now_ = now;
  sample_ = board_->read(Input::kCuff);
  pressure_ = scaled(sample_, kMmHgPerCount);
  if (phase_ == Phase::kWaiting) await_guard();
  const bool inflating = phase_ == Phase::kPumping || phase_ == Phase::kDeflating;
  if (inflating && sample_ != kNoSample) {
    smoothed_ += (pressure_ - smoothed_) / (1.0F + kSmoothingSeconds * rate_hz_);
    if (phase_ == Phase::kPumping) {
      pump();
    } else {
      deflate();
    }
  }
  if (inflating && now - began_ >= kLongestMeasurement) {
    cancel(meter_.so_far().quality >= kTrusted ? CuffFault::kNone : CuffFault::kTimeout);
  }

  drive(guard_.step(now, sample_, wanted_));
  if (inflating && !guard_.inflated()) cancel(guard_.fault());
  return phase_ > Phase::kWaiting && settle();
}

void CuffController::enter(Phase phase) {
  phase_ = phase;
  entered_ = now_;
  sum_ = 0.0F;
  summed_ = half_seconds_ = 0;
  wanted_ = phase == Phase::kPumping ? AirDrive{true, kFullDrive} : AirDrive{};
}

void CuffController::await_guard() {
  if (guard_.ready()) {
    began_ = now_;
    target_ = next_target_;
    smoothed_ = flow_ = 0.0F;
    enter(Phase::kPumping);
  } else if (now_ - entered_ > kLongestWait) {
    cancel(CuffFault::kSensor);
  }
}

void CuffController::pump() {
  if (smoothed_ < target_) return;
  if (flow_ == 0.0F) flow_ = kFlowByFilling * 0.001F * static_cast<float>(now_ - began_) / smoothed_;
  enter(Phase::kDeflating);
  means_.fill(smoothed_);
  regulate();
}

void CuffController::deflate() {
  sum_ += pressure_;
  if (static_cast<float>(++summed_) < kRegulationSeconds * rate_hz_) return;
  means_ = {sum_ / static_cast<float>(summed_), means_[0], means_[1], means_[2]};
  sum_ = 0.0F;
  summed_ = 0;
  ++half_seconds_;

  if (const float higher = higher_target(); higher > target_ && now_ - began_ < kLatestRepump) {
    target_ = higher;
    enter(Phase::kPumping);
  } else if (means_[0] < kReleaseFloor || (meter_.so_far().diastolic_passed && !moved_)) {
    release();
  } else {
    regulate();
  }
}

// Changes the flow by a share of itself, so that the loop is as quick with any cuff.
void CuffController::regulate() {
  if (half_seconds_ >= means_.size()) {
    const float rate = 0.5F * (means_[2] + means_[3] - means_[0] - means_[1]);
    const float shortfall = std::clamp(1.0F - rate / kLetDownRate, -kMostShortfall, kMostShortfall);
    flow_ = std::max(flow_ * math::exp(kFlowGain * shortfall), kLeastFlow);
  }
  const float opening = std::min(math::sqrt(flow_ / means_[0]), kWidestOpening);
  wanted_.valve = static_cast<std::uint16_t>(math::round_to_int((1.0F - opening) * float{kFullDrive}));
}

// Before that, the estimate's failures only mean "not yet".
bool CuffController::peak_behind() const {
  float peak = 0.0F;
  float latest = 0.0F;
  for (const bp::CuffBeat& beat : meter_.beats_so_far()) {
    if (!beat.used) continue;
    latest = beat.fitted;
    peak = std::max(peak, latest);
  }
  return peak >= kClearOscillation && latest < kPastPeakShare * peak;
}

// 0 unless the top has proved too low. A movement must not pump the cuff up.
float CuffController::higher_target() const {
  const bp::CuffEstimate& so_far = meter_.so_far();
  // The oscillometer learns of the pump some seconds late.
  if (moved_ || now_ - entered_ < kRepumpHoldOff || !peak_behind()) return 0.0F;
  if (so_far.failure == bp::CuffFailure::kUnderinflated) return std::min(target_ + kBlindRaise, kHighestTarget);
  return so_far.systolic > target_ - kLeastHeadroom ? std::min(so_far.systolic + kAboveSystolic, kHighestTarget) : 0.0F;
}

// Feeds the oscillometer. True once the released cuff has given its outcome.
bool CuffController::settle() {
  const auto take = [&](const bp::CuffReading& reading) {
    if (outcome_.fault == CuffFault::kNone) outcome_.estimate = reading.estimate;
    reported_ = phase_ == Phase::kReleasing;
  };
  meter_.push(&pressure_, 1, take);
  if (phase_ != Phase::kReleasing || (!reported_ && now_ - entered_ < kLongestRelease)) return false;
  if (!reported_) meter_.flush(take);
  bp::CuffEstimate& estimate = outcome_.estimate;
  if (outcome_.fault != CuffFault::kNone) estimate = {};
  if (estimate.quality >= kTrusted) {
    next_target_ = std::clamp(estimate.systolic + kAboveSystolic, kLowestTarget, kHighestTarget);
  } else if (estimate.failure == bp::CuffFailure::kNone) {
    estimate = {bp::CuffFailure::kMotion};
  } else if (estimate.failure == bp::CuffFailure::kUnderinflated) {
    next_target_ = std::max(next_target_, kFirstTarget + kBlindRaise);
  }
  enter(Phase::kIdle);
  return true;
}

void CuffController::drive(AirDrive allowed) {
  if (allowed.pump != driven_.pump) board_->drive(Output::kPump, allowed.pump ? 1 : 0);
  if (allowed.valve != driven_.valve) board_->drive(Output::kValve, allowed.valve);
  driven_ = allowed;
}

}  // namespace wbs::device
