// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/status.hpp"

namespace wbs::device {

inline constexpr std::int32_t kFullScale = 16777215;

// What a device reads from its board.
enum class Input : std::uint8_t {
  kEcg,          // Units of 0.1 microvolt
  kScg,          // Micro-g, front to back
  kPhotodiode0,  // Counts from 0 to full scale, under the LEDs as they are driven now
  kPhotodiode1,  // The ring's noise reference, or the patch's second site
  kPhotodiode2,
  kAccX,  // Milli-g, with gravity
  kAccY,
  kAccZ,
  kCuff,         // Thousandths of a mmHg
  kTemperature,  // Thousandths of a degree Celsius
  kBattery,      // Percent
  kButton,       // 1 while pressed
};
constexpr Input last_of(Input) { return Input::kButton; }

inline constexpr std::uint16_t kFullDrive = 1023;

// What a device drives on its board.
enum class Output : std::uint8_t {
  kRedLed,  // From 0 (off) to full drive; light is in proportion
  kInfraredLed,
  kOffset0,  // From 0 to full drive: a current taken from that photodiode's, ahead of the converter
  kOffset1,
  kOffset2,
  kEcgPower,  // 0 or 1
  kPump,      // 0 or 1
  kValve,     // From 0 (wide open) to full drive (shut), so that a cuff without power empties
};
constexpr Output last_of(Output) { return Output::kValve; }

enum class Urgency : std::uint8_t {
  kNone,
  kNotice,
  kAlarm,
};
constexpr Urgency last_of(Urgency) { return Urgency::kAlarm; }

}  // namespace wbs::device
