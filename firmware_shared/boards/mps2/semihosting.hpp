// Arm semihosting, by which the emulator lends a program the host's files. It serves machine.hpp.
#pragma once

namespace wbs::mps2 {

// Ends the emulator, with an exit status of 0 or 1.
[[noreturn]] void stop(bool success);

}  // namespace wbs::mps2
