// The last word on a cuff's pump and valve. It has no settings, so nothing that a device is told can loosen it.
#pragma once

#include <cstdint>

#include "wbs/device/board.hpp"
#include "wbs/link/generated/link.hpp"

namespace wbs::device {

using link::CuffFault;

// As it is made, it lets the air out.
struct AirDrive {
  bool pump = false;
  std::uint16_t valve = 0;  // as Output::kValve

  [[nodiscard]] bool vents() const { return !pump && valve == 0; }
};

// An inflation lasts from the first drive that does not vent to the next that does. After it, the cuff must be seen
// empty and then rest for 30 s. A new guard cannot know what came before the reset, so it begins with that pause.
class CuffGuard {
 public:
  static constexpr std::int32_t kHighest = 300'000;  // as Input::kCuff
  static constexpr Milliseconds kLongest = 180'000;
  static constexpr Milliseconds kPause = 30'000;

  // Call with every sample of Input::kCuff, and drive what it returns.
  AirDrive step(Milliseconds now, std::int32_t pressure, AirDrive wanted);

  [[nodiscard]] bool ready() const { return state_ == State::kReady; }
  [[nodiscard]] bool inflated() const { return state_ == State::kInflated; }

  // What ended the latest inflation.
  [[nodiscard]] CuffFault fault() const { return fault_; }

 private:
  enum class State : std::uint8_t { kEmptying, kPausing, kReady, kInflated };

  void begin(Milliseconds now, std::int32_t pressure);
  CuffFault inspect(Milliseconds now, std::int32_t pressure, bool pump);
  bool pump_gains(Milliseconds now, std::int32_t pressure);
  bool holds_air(Milliseconds now, std::int32_t pressure);

  Milliseconds since_ = 0;  // the state's start
  Milliseconds sampled_ = 0;
  Milliseconds changed_ = 0;
  Milliseconds marked_ = 0;  // when the pump last gained, or else the start of the window that is being averaged
  std::int64_t sum_ = 0;
  std::int32_t count_ = 0;
  std::int32_t mark_ = 0;  // the pressure then, or else the last window's mean
  std::int32_t last_ = 0;
  std::int32_t quick_falls_ = 0;
  State state_ = State::kEmptying;
  CuffFault fault_ = CuffFault::kNone;
  bool pumping_ = false;
};

}  // namespace wbs::device
