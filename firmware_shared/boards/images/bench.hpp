// A device on a simulated board, and the two ways to run it.
#pragma once

#include <cstdint>

#include "../machine.hpp"
#include "../simulated_board.hpp"
#include "device.hpp"

namespace wbs::images {

// The start of the input. The content of the storage follows it.
struct Setup {
  std::uint32_t rate_hz;
  std::uint32_t id;
  float gain;
  std::uint32_t page_size;
  std::uint32_t page_count;
  std::uint32_t speed;  // on the UART, in times the clock on the wall; 0 for a replay
};

struct Bench {
  const Setup& setup;
  boards::SimulatedBoard& board;

  void start() {
    if (start_device(board, setup.rate_hz, setup.id) != Status::kOk) machine::fail("the device refused its settings");
  }
};

// The link's bytes come from the input too, and go to the output with what each tick cost.
void replay(Bench& bench);

// The link is the first UART. The first byte that arrives switches the device on, so that a listener misses nothing.
// It waits for a slow listener, and falls silent when the frames end.
[[noreturn]] void serve_uart(Bench& bench);

}  // namespace wbs::images
