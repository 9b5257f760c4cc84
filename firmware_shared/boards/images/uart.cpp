#include "../mps2/registers.hpp"
#include "bench.hpp"

namespace wbs::images {
namespace {

using mps2::at;
using mps2::Register;

constexpr std::uint32_t kBaud = 115'200;
constexpr std::uint32_t kWakeHz = 200;

bool can_send() { return (at(Register::kUartState) & 1U) == 0; }
bool has_byte() { return (at(Register::kUartState) & 2U) != 0; }
std::uint32_t clock_ticks() { return ~at(Register::kTimerValue); }

// The interrupts of SysTick and the receiver stay masked. They only end a sleep.
void start_peripherals() {
  constexpr std::uint32_t kSendReceiveAndInterrupt = 0b1011;
  constexpr std::uint32_t kCountAndInterrupt = 0b111;
  asm volatile("cpsid i");
  at(Register::kUartDivider) = mps2::kClockHz / kBaud;
  at(Register::kUartControl) = kSendReceiveAndInterrupt;
  at(Register::kInterruptEnable) = 1;
  at(Register::kSysTickReload) = mps2::kClockHz / kWakeHz - 1;
  at(Register::kSysTickValue) = 0;
  at(Register::kSysTickControl) = kCountAndInterrupt;
}

void sleep() {
  constexpr std::uint32_t kUnpendSysTick = 1U << 25U;
  asm volatile("wfi");
  at(Register::kUartInterruptClear) = 2;
  at(Register::kInterruptUnpend) = 1;
  at(Register::kInterruptControl) = kUnpendSysTick;
}

void serve_link(boards::SimulatedBoard& board) {
  std::uint8_t byte = 0;
  while (has_byte()) {
    byte = static_cast<std::uint8_t>(at(Register::kUartData));
    board.deliver(&byte, 1);
  }
  std::array<std::uint8_t, 64> bytes;
  while (const std::size_t count = board.collect(bytes.data(), bytes.size())) {
    for (std::size_t i = 0; i < count; ++i) {
      while (!can_send()) sleep();
      at(Register::kUartData) = bytes[i];
    }
  }
}

}  // namespace

void serve_uart(Bench& bench) {
  const std::uint32_t period = mps2::kClockHz / bench.setup.rate_hz / bench.setup.speed;
  start_peripherals();
  while (!has_byte()) sleep();
  bench.start();

  std::uint32_t begun = clock_ticks();
  for (boards::Frame frame; machine::read(&frame, sizeof frame); begun += period) {
    bench.board.begin_period(frame);
    if (frame.stalled == 0.0F) tick_device();
    bench.board.end_period(bench.setup.rate_hz);
    for (serve_link(bench.board); clock_ticks() - begun < period; serve_link(bench.board)) sleep();
  }
  for (;; sleep()) serve_link(bench.board);
}

}  // namespace wbs::images
