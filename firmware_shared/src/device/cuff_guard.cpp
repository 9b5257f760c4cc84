#include "wbs/device/cuff_guard.hpp"

namespace wbs::device {
namespace {

// Pressures are in thousandths of a mmHg.
constexpr std::int32_t kSlackCuff = 15'000;
constexpr std::int32_t kLowestSensed = -20'000;
constexpr std::int32_t kHighestSensed = 400'000;
constexpr std::int32_t kLargestJump = 50'000;  // from one sample to the next
constexpr Milliseconds kLongestBlind = 250;
constexpr Milliseconds kLongestUnchanged = 1000;

constexpr std::int32_t kLeastGain = 3000;
constexpr Milliseconds kTimeToGain = 2000;
constexpr Milliseconds kTimeToGainSlack = 4000;  // a slack cuff swells before it presses

// Means over a window, so that neither a pulse nor a movement passes for a leak.
constexpr Milliseconds kLeakWindow = 2000;
constexpr std::int32_t kQuickFall = 10'000;  // from a window to the next
constexpr std::int32_t kMostQuickFalls = 3;  // in a row; by then a controller has shut the valve

}  // namespace

AirDrive CuffGuard::step(Milliseconds now, std::int32_t pressure, AirDrive wanted) {
  const bool empty = pressure > kLowestSensed && pressure < kSlackCuff;
  if (state_ == State::kEmptying && empty) {
    state_ = State::kPausing;
    since_ = now;
  }
  if (state_ == State::kPausing && now - since_ >= kPause) state_ = State::kReady;
  if (state_ == State::kReady && !wanted.vents()) {
    begin(now, pressure);
    if (!empty) fault_ = CuffFault::kSensor;
  }
  if (state_ != State::kInflated) return {};

  if (fault_ == CuffFault::kNone) fault_ = inspect(now, pressure, wanted.pump);
  if (fault_ == CuffFault::kNone && !wanted.vents()) return wanted;
  state_ = State::kEmptying;
  return {};
}

void CuffGuard::begin(Milliseconds now, std::int32_t pressure) {
  *this = {};
  state_ = State::kInflated;
  since_ = sampled_ = changed_ = marked_ = now;
  last_ = mark_ = pressure;
}

CuffFault CuffGuard::inspect(Milliseconds now, std::int32_t pressure, bool pump) {
  if (now - since_ >= kLongest) return CuffFault::kTimeout;
  if (now - sampled_ > kLongestBlind) return CuffFault::kSensor;
  if (pressure == kNoSample) return CuffFault::kNone;
  if (pressure <= kLowestSensed || pressure > kHighestSensed) return CuffFault::kSensor;
  if (pressure >= kHighest) return CuffFault::kOverpressure;
  if (pressure > last_ + kLargestJump || pressure < last_ - kLargestJump) return CuffFault::kSensor;
  if (pressure != last_ || pressure < kSlackCuff) changed_ = now;
  if (now - changed_ >= kLongestUnchanged) return CuffFault::kSensor;
  sampled_ = now;
  last_ = pressure;

  if (pump != pumping_) {
    pumping_ = pump;
    marked_ = now;
    mark_ = pressure;
    sum_ = count_ = quick_falls_ = 0;
  }
  return (pump ? pump_gains(now, pressure) : holds_air(now, pressure)) ? CuffFault::kNone : CuffFault::kLeak;
}

bool CuffGuard::pump_gains(Milliseconds now, std::int32_t pressure) {
  if (pressure >= mark_ + kLeastGain) {
    mark_ = pressure;
    marked_ = now;
  }
  return now - marked_ < (mark_ < kSlackCuff ? kTimeToGainSlack : kTimeToGain);
}

bool CuffGuard::holds_air(Milliseconds now, std::int32_t pressure) {
  sum_ += pressure;
  ++count_;
  if (now - marked_ < kLeakWindow) return true;
  const auto mean = static_cast<std::int32_t>(sum_ / count_);
  const std::int32_t fall = mark_ - mean;
  quick_falls_ = fall > kQuickFall ? quick_falls_ + 1 : 0;
  mark_ = mean;
  marked_ = now;
  sum_ = count_ = 0;
  return quick_falls_ < kMostQuickFalls && fall < kMostQuickFalls * kQuickFall;
}

}  // namespace wbs::device
