// All that a device asks of its hardware.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>

#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/math.hpp"
#include "wbs/link/storage.hpp"

namespace wbs::device {

enum class Input : std::uint8_t {
  kEcg,          // units of 0.1 microvolt
  kScg,          // micro-g, front to back
  kPhotodiode0,  // counts of a 24-bit converter, from 0 to kFullScale, under the LEDs as they are driven now
  kPhotodiode1,  // the ring's noise reference, or the patch's second site
  kPhotodiode2,
  kAccX,  // milli-g, with gravity
  kAccY,
  kAccZ,
  kCuff,         // thousandths of a mmHg
  kTemperature,  // thousandths of a degree Celsius
  kBattery,      // percent
  kButton,       // 1 while pressed
};

inline constexpr std::int32_t kFullScale = 0xFF'FFFF;
inline constexpr std::int32_t kNoSample = std::numeric_limits<std::int32_t>::min();  // a fault, or a lead that is off

// An input's counts in the caller's unit, or NaN.
inline float scaled(std::int32_t counts, float unit) {
  return counts == kNoSample ? math::kNan : unit * static_cast<float>(counts);
}

enum class Output : std::uint8_t {
  kRedLed,  // from 0 (off) to kFullDrive; light is in proportion
  kInfraredLed,
  kOffset0,  // from 0 to kFullDrive: a current taken from that photodiode's, ahead of the converter
  kOffset1,
  kOffset2,
  kEcgPower,  // 0 or 1
  kPump,      // 0 or 1
  kValve,     // from 0 (wide open) to kFullDrive (shut), so that a cuff without power empties
};

inline constexpr std::uint16_t kFullDrive = 1023;

enum class Urgency : std::uint8_t { kNone, kNotice, kAlarm };

// No call may block for longer than a sample period. Every output is 0 after a reset.
class Board {
 public:
  // Converts now, after the outputs have settled.
  virtual std::int32_t read(Input input) = 0;
  virtual void drive(Output output, std::uint16_t level) = 0;

  // Since the reset, from a timer of its own, so that it goes on when sample ticks are missed.
  virtual Milliseconds uptime() = 0;

  virtual link::Storage& storage() = 0;

  // Both return how many bytes they took or gave, which may be none.
  virtual std::size_t send(const std::uint8_t* bytes, std::size_t count) = 0;
  virtual std::size_t receive(std::uint8_t* bytes, std::size_t capacity) = 0;

  // For the wearer: UTF-8 without a terminator. A board without a display shows only the urgency.
  virtual void indicate(Urgency urgency, const char* text, std::size_t length) = 0;

 protected:
  ~Board() = default;
};

}  // namespace wbs::device
