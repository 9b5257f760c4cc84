#include "semihosting.hpp"

#include <array>
#include <string_view>

#include "../machine.hpp"

namespace wbs {
namespace {

using Word = std::uintptr_t;

enum class Call : std::uint8_t { kOpen = 1, kPrint = 4, kWrite = 5, kRead = 6, kExit = 0x18 };

constexpr Word kReadBinary = 1;
constexpr Word kWriteBinary = 5;
constexpr Word kClosed = ~Word{0};

Word input = kClosed;
Word output = kClosed;

Word address(const void* pointer) { return reinterpret_cast<Word>(pointer); }

// The calling convention already has the arguments and the result where the emulator wants them.
[[gnu::naked]] Word call(Call /*operation*/, Word /*argument*/) { asm("bkpt 0xAB\nbx lr"); }

Word call(Call operation, const std::array<Word, 3>& arguments) { return call(operation, address(arguments.data())); }

Word opened(Word& file, std::string_view name, Word mode) {
  if (file == kClosed) file = call(Call::kOpen, {address(name.data()), mode, name.size()});
  if (file == kClosed) machine::fail("cannot open a file");
  return file;
}

}  // namespace

void mps2::stop(bool success) {
  constexpr Word kApplicationExit = 0x20026;
  constexpr Word kRunTimeError = 0x20023;
  for (;;) call(Call::kExit, success ? kApplicationExit : kRunTimeError);
}

void machine::fail(const char* reason) {
  call(Call::kPrint, address(reason));
  call(Call::kPrint, address("\n"));
  mps2::stop(false);
}

// Both calls answer with the number of bytes left over.
bool machine::read(void* bytes, std::size_t count) {
  return count == 0 || call(Call::kRead, {opened(input, "input", kReadBinary), address(bytes), count}) == 0;
}

void machine::write(const void* bytes, std::size_t count) {
  const Word file = opened(output, "output", kWriteBinary);
  if (count > 0 && call(Call::kWrite, {file, address(bytes), count}) != 0) fail("cannot write the output");
}

}  // namespace wbs
