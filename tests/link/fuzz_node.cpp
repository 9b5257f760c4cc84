// The input is a life of commands, results, reboots, power cuts and damage to the flash. Each step is a type, a size
// of two bytes, and a body. The board aborts if an output is driven or an address is out of range.
#include "bench_board.hpp"
#include "wbs/device/node.hpp"

namespace {

using namespace wbs;

void require(bool holds) {
  if (!holds) std::abort();
}

link::Packet bytes_of(const link::Settings& settings) {
  link::Packet packet{};
  link::Wire wire = link::body_writer(packet);
  link::write_fields(wire, settings);
  return packet;
}

void command(test::BenchBoard& board, device::Node& node, link::Type type, const std::uint8_t* body, std::size_t size) {
  link::Packet packet{};
  std::copy_n(body, size, packet.begin() + link::kHeaderSize);
  const std::size_t packet_size = link::seal({static_cast<std::uint8_t>(type), false, 9, 1}, size, packet);
  board.inbox.resize(link::stuffed_size(packet_size));
  board.inbox.resize(link::stuff(packet.data(), packet_size, board.inbox.data()));
  const link::Packet before = bytes_of(node.settings());
  bool changed = false;
  while (!board.inbox.empty()) changed = node.poll().settings_changed || changed;
  require(changed || bytes_of(node.settings()) == before);
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  test::BenchBoard board(512, 8);
  device::Node node;
  const device::NodeConfig config{link::DeviceKind::kWrist, 1, care::kAllSensors, true, true};
  require(node.start(board, config) == Status::kOk);
  for (std::size_t at = 0; at + 3 <= size;) {
    const std::uint8_t type = data[at];
    const std::size_t number = data[at + 1] | std::size_t{data[at + 2]} << 8U;
    at += 3;
    if (type >= 64) {
      const std::size_t length = std::min({number, size - at, link::kLargestBody});
      command(board, node, static_cast<link::Type>(type), data + at, length);
      at += length;
    } else if (type < 4) {
      for (std::size_t i = 0; i <= number % 8; ++i) node.send(link::Vitals{}, 0, static_cast<device::Delivery>(type));
    } else if (type == 4) {
      board.flash.dead = false;
      require(node.start(board, config) == Status::kOk);
    } else if (type == 5) {
      board.flash.cut_at = board.flash.changes + static_cast<std::int64_t>(number % 8);
      board.flash.tear = static_cast<test::Tear>(number / 8 % 4);
      board.flash.recovers = number / 32 % 2 == 1;
    } else if (type == 6) {
      board.flash.bytes[number % board.flash.bytes.size()] ^= static_cast<std::uint8_t>(1U << (number >> 13U));
    } else if (type == 7) {
      board.allowance = number;
    } else {
      board.now += static_cast<Milliseconds>(number);
      node.poll();
    }
    require(link::first_refused(node.settings()) == link::Setting::kNone);
  }
  link::Decoder decoder;
  decoder.push(board.sent.data(), board.sent.size(),
               [](const link::Frame& frame) { require(link::is_known(type_of(frame.header))); });
  return 0;
}
