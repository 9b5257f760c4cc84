// The registers of the Cortex-M and of the MPS2 board that these programs use.
#pragma once

#include <cstdint>

namespace wbs::mps2 {

inline constexpr std::uint32_t kClockHz = 25'000'000;

enum class Register : std::uint32_t {
  kTimerControl = 0x4000'0000,
  kTimerValue = 0x4000'0004,
  kTimerReload = 0x4000'0008,
  kUartData = 0x4000'4000,
  kUartState = 0x4000'4004,
  kUartControl = 0x4000'4008,
  kUartInterruptClear = 0x4000'400C,
  kUartDivider = 0x4000'4010,
  kSysTickControl = 0xE000'E010,
  kSysTickReload = 0xE000'E014,
  kSysTickValue = 0xE000'E018,
  kInterruptEnable = 0xE000'E100,
  kInterruptUnpend = 0xE000'E280,
  kInterruptControl = 0xE000'ED04,
  kConfiguration = 0xE000'ED14,
  kCoprocessorAccess = 0xE000'ED88,
};

inline volatile std::uint32_t& at(Register address) {
  return *reinterpret_cast<volatile std::uint32_t*>(address);  // NOLINT(performance-no-int-to-ptr)
}

}  // namespace wbs::mps2
