// Ties the samples that the detectors count to device time, through missed ticks and a drifting sample timer.
#pragma once

#include <algorithm>
#include <cstdint>

#include "wbs/dsp/instant.hpp"

namespace wbs::device {

class SampleClock {
 public:
  // What to give the detectors for the ticks that were missed.
  struct Filler {
    std::int32_t frames = 0;  // at most a second's, so that the work is bounded
    bool brief = true;        // repeat the present frame; or else give missing ones
  };

  void start(std::uint16_t rate_hz) {
    *this = {};
    rate_hz_ = rate_hz;
  }

  // Call first in each tick.
  Filler tick(Milliseconds now) {
    const Milliseconds passed = index_ < 0 ? 0 : now - now_;
    now_ = now;
    std::int64_t missed = 0;
    // The clock's own step of a millisecond is no missed tick.
    if (const std::int64_t late = (passed - 1) * rate_hz_ - kJitter; late >= 1000) missed = late / 1000;
    const auto frames = static_cast<std::int32_t>(std::min<std::int64_t>(missed, rate_hz_));
    index_ += missed + 1;
    position_ += frames + 1;
    if (missed > frames) {
      skipped_at_ = position_;
      skipped_ = (missed - frames) * 1000 / rate_hz_;
    }
    return {frames, frames * 1000 <= kBrief * rate_hz_};
  }

  [[nodiscard]] std::uint16_t rate_hz() const { return rate_hz_; }

  // Of this tick, in sample periods from the first.
  [[nodiscard]] std::int64_t index() const { return index_; }

  // The device time of a recent moment on the detectors' count of samples, or on their clock.
  [[nodiscard]] Milliseconds time_of(Instant time) const {
    const float age = samples_between(time, {position_, 0.0F}) / static_cast<float>(rate_hz_);
    return now_ - math::round_to_int(1000.0F * age) - (time.sample < skipped_at_ ? skipped_ : 0);
  }
  [[nodiscard]] Milliseconds time_of(Milliseconds time) const {
    return now_ - (position_ * 1000 / rate_hz_ - time) - (time * rate_hz_ < 1000 * skipped_at_ ? skipped_ : 0);
  }

 private:
  static constexpr std::int32_t kBrief = 20;    // ms; shorter than a QRS complex
  static constexpr std::int64_t kJitter = 500;  // thousandths of a sample period by which a tick may be late

  Milliseconds now_ = 0;
  std::int64_t index_ = -1;
  std::int64_t position_ = -1;
  std::int64_t skipped_at_ = 0;  // the first position after the last gap that was not filled in whole
  Milliseconds skipped_ = 0;
  std::uint16_t rate_hz_ = 1;
};

}  // namespace wbs::device
