#include "bench.hpp"

namespace wbs::images {
namespace {

// Each is followed by that many bytes of the link.
struct Given {
  boards::Frame frame;
  std::uint32_t delivered;
};
struct Taken {
  std::uint32_t instructions;
  std::uint32_t sent;
  std::array<std::uint8_t, 512> bytes;
};

struct Summary {
  std::uint32_t digest;
  std::uint32_t stack;
};

void run_period(Bench& bench, const Given& given, Taken& taken) {
  if (given.delivered > taken.bytes.size() || !machine::read(taken.bytes.data(), given.delivered) ||
      bench.board.deliver(taken.bytes.data(), given.delivered) != given.delivered) {
    machine::fail("a delivery does not fit");
  }
  bench.board.begin_period(given.frame);
  const std::uint32_t before = machine::instructions();
  if (given.frame.stalled == 0.0F) tick_device();
  taken.instructions = machine::instructions() - before;
  bench.board.end_period(bench.setup.rate_hz);
  taken.sent = static_cast<std::uint32_t>(bench.board.collect(taken.bytes.data(), taken.bytes.size()));
  machine::write(&taken, offsetof(Taken, bytes) + taken.sent);
}

}  // namespace

void replay(Bench& bench) {
  Given given{};
  Taken taken{};
  machine::mark_stack();
  bench.start();
  while (machine::read(&given, sizeof given)) run_period(bench, given, taken);
  const Summary summary{bench.board.digest(), machine::stack_used()};
  machine::write(&summary, sizeof summary);
}

}  // namespace wbs::images
