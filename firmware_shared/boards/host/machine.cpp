#include "../machine.hpp"

#include <cstdio>
#include <cstdlib>

namespace wbs::machine {
namespace {

std::FILE* input = nullptr;
std::FILE* output = nullptr;

}  // namespace

void fail(const char* reason) {
  std::fprintf(stderr, "%s\n", reason);
  std::exit(EXIT_FAILURE);
}

bool read(void* bytes, std::size_t count) {
  if (input == nullptr) input = std::fopen("input", "rb");
  if (input == nullptr) fail("cannot open a file");
  return std::fread(bytes, 1, count, input) == count;
}

void write(const void* bytes, std::size_t count) {
  if (output == nullptr) output = std::fopen("output", "wb");
  if (output == nullptr || std::fwrite(bytes, 1, count, output) != count) fail("cannot write the output");
}

std::uint32_t instructions() { return 0; }
void mark_stack() {}
std::uint32_t stack_used() { return 0; }

}  // namespace wbs::machine

int main() { wbs::machine::program(); }
