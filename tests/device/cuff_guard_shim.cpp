// Runs a CuffGuard alone, since behind a working controller some of its rules never come into play.
#include "wbs/device/cuff_guard.hpp"

// Each row holds the time in milliseconds, the sample, and the pump and valve wanted, which become those allowed.
extern "C" int guard(std::int32_t (*rows)[4], int count) {
  wbs::device::CuffGuard guard;
  for (int i = 0; i < count; ++i) {
    auto& [now, pressure, pump, valve] = rows[i];
    const auto allowed = guard.step(now, pressure, {pump != 0, static_cast<std::uint16_t>(valve)});
    pump = allowed.pump ? 1 : 0;
    valve = allowed.valve;
  }
  return static_cast<int>(guard.fault());
}
