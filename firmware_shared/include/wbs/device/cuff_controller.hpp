// One blood pressure measurement after another: the pump and valve in a closed loop, behind a CuffGuard.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/bp/oscillometer.hpp"
#include "wbs/device/board.hpp"
#include "wbs/device/cuff_guard.hpp"

namespace wbs::device {

struct CuffOutcome {
  bp::CuffEstimate estimate;  // has no numbers after a fault, or with a quality below 0.5
  CuffFault fault = CuffFault::kNone;
};

// Pumps to 30 mmHg above the last systolic pressure, or to 160 mmHg at first, and higher if the envelope shows that
// this was too little, up to 280. Lets down at 3 mmHg/s, and releases once diastolic is passed, or else at 25 mmHg or
// after 170 s. How quickly the cuff fills tells its size, which sets the valve's first opening; feedback does the rest.
class CuffController {
 public:
  // Vents, and begins with the guard's pause. The rate is that of tick(), from 25 Hz.
  Status start(Board& board, float rate_hz, bp::CuffRatios ratios);

  // Inflates as soon as the guard allows. If it still refuses after its pause, the outcome is a sensor fault.
  // Ignored while busy.
  void measure();

  // Lets the air out now. The outcome follows as usual.
  void cancel(CuffFault reason);

  // The wearer moves, which can fake an envelope: this deflation goes on to the lowest pressure.
  void note_movement() { moved_ = moved_ || phase_ == Phase::kDeflating; }

  // Once a sample period. True when a measurement has just ended, with the cuff vented.
  bool tick(Milliseconds now);

  [[nodiscard]] bool busy() const { return phase_ != Phase::kIdle; }
  [[nodiscard]] std::int32_t sample() const { return sample_; }  // the latest of Input::kCuff
  [[nodiscard]] const CuffOutcome& outcome() const { return outcome_; }

 private:
  enum class Phase : std::uint8_t { kIdle, kWaiting, kPumping, kDeflating, kReleasing };

  void enter(Phase phase);
  void release();
  void await_guard();
  void pump();
  void deflate();
  void regulate();
  [[nodiscard]] bool peak_behind() const;
  [[nodiscard]] float higher_target() const;
  bool settle();
  void drive(AirDrive allowed);

  Board* board_ = nullptr;
  AirDrive wanted_;
  AirDrive driven_;
  Milliseconds now_ = 0;
  Milliseconds began_ = 0;    // the inflation
  Milliseconds entered_ = 0;  // the phase
  std::int32_t sample_ = kNoSample;
  float rate_hz_ = 0.0F;
  float pressure_ = math::kNan;  // this and the next three in mmHg
  float smoothed_ = 0.0F;
  float target_ = 0.0F;
  float next_target_ = 0.0F;
  float flow_ = 0.0F;             // the valve's opening squared times the pressure, which the fall is in proportion to
  std::array<float, 4> means_{};  // of the last half seconds, newest first
  float sum_ = 0.0F;
  std::size_t summed_ = 0;
  std::size_t half_seconds_ = 0;
  Phase phase_ = Phase::kIdle;
  bool moved_ = false;
  bool reported_ = false;
  CuffGuard guard_;
  bp::CuffRatios ratios_;
  CuffOutcome outcome_;
  bp::Oscillometer meter_;
};

}  // namespace wbs::device
