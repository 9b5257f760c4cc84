// From the reset to machine::program(), and the meters of instructions and stack.
#include <algorithm>

#include "../machine.hpp"
#include "registers.hpp"
#include "semihosting.hpp"

using Handler = void (*)();

// From mps2.ld.
extern "C" {
extern std::uint32_t wbs_data[], wbs_data_end[], wbs_data_image[], wbs_bss[], wbs_bss_end[], wbs_stack[];
extern Handler wbs_constructors[], wbs_constructors_end[];
}

namespace wbs::machine {
namespace {

using mps2::at;
using mps2::Register;

constexpr std::uint32_t kUntouched = 0xC5AC'CE55;
constexpr std::uint32_t kInstructionsPerTick = 1'000'000'000 / mps2::kClockHz;

std::uint32_t* stack_mark = nullptr;

void fault() { fail("the processor faulted"); }

// Apart from wbs_reset(), so that no floating-point register is touched before the unit is on.
[[noreturn, gnu::noinline]] void start() {
  std::copy_n(wbs_data_image, wbs_data_end - wbs_data, wbs_data);
  std::fill(wbs_bss, wbs_bss_end, 0);
  std::for_each(wbs_constructors, wbs_constructors_end, [](Handler construct) { construct(); });
  at(Register::kTimerReload) = UINT32_MAX;
  at(Register::kTimerControl) = 1;
  program();
  mps2::stop(true);
}

}  // namespace

extern "C" [[noreturn]] void wbs_reset() {
#ifdef __ARM_FP
  at(Register::kCoprocessorAccess) = 0xFU << 20U;
  asm volatile("dsb\nisb" ::: "memory");
#else
  // The machine has a Cortex-M3. This makes it fault on an unaligned access, as an M0+ does.
  at(Register::kConfiguration) = at(Register::kConfiguration) | 8U;
#endif
  start();
}

// Reset, NMI and the hard fault, to which every other fault escalates. No interrupt is ever taken.
[[gnu::used, gnu::section(".vectors")]] const Handler kVectors[] = {wbs_reset, fault, fault};

std::uint32_t instructions() { return ~at(Register::kTimerValue) * kInstructionsPerTick; }

void mark_stack() {
  asm volatile("mov %0, sp" : "=r"(stack_mark));
  for (volatile std::uint32_t* word = wbs_stack; word < stack_mark; ++word) *word = kUntouched;
}

std::uint32_t stack_used() {
  const volatile std::uint32_t* word = wbs_stack;
  if (*word != kUntouched) fail("the stack overflowed");
  while (word < stack_mark && *word == kUntouched) ++word;
  return static_cast<std::uint32_t>(stack_mark - word) * std::uint32_t{sizeof *word};
}

}  // namespace wbs::machine

// These keep the C++ library's handler, and the heap behind it, out of the images.
extern "C" void __cxa_pure_virtual() { wbs::machine::fail("a pure virtual function was called"); }  // NOLINT
