// All that a device asks of its hardware.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>

#include "wbs/device/generated/board.hpp"
#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/math.hpp"
#include "wbs/link/storage.hpp"

namespace wbs::device {

inline constexpr std::int32_t kNoSample = std::numeric_limits<std::int32_t>::min();  // a fault, or a lead that is off

// What one count of an Input is worth.
inline constexpr float kEcgMillivoltsPerCount = 1e-4F;
inline constexpr float kScgGPerCount = 1e-6F;
inline constexpr float kAccGPerCount = 1e-3F;
inline constexpr float kMmHgPerCount = 1e-3F;
inline constexpr float kCelsiusPerCount = 1e-3F;

// An input's counts in the caller's unit, or NaN.
inline float scaled(std::int32_t counts, float unit) {
  return counts == kNoSample ? math::kNan : unit * static_cast<float>(counts);
}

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
