// What the programs in this folder ask of the machine under them: an emulated Cortex-M, or the host.
#pragma once

#include <cstddef>
#include <cstdint>

// For what a real device would keep off its chip, or not at all. Such a variable starts with no value.
#ifdef __arm__
#define WBS_BULK __attribute__((section(".bulk")))
#else
#define WBS_BULK
#endif

namespace wbs::machine {

// Each program defines this. The machine stops with success when it returns.
void program();

[[noreturn]] void fail(const char* reason);

// The files `input` and `output` in the working directory. read() is false at the end of the input.
bool read(void* bytes, std::size_t count);
void write(const void* bytes, std::size_t count);

// Since the reset, in steps of 40 and modulo 2^32, under QEMU's `-icount shift=0`. It is 0 on the host.
std::uint32_t instructions();

// The deepest that the stack has been since mark_stack(), in bytes below that call. It is 0 on the host.
void mark_stack();
std::uint32_t stack_used();

}  // namespace wbs::machine
