// Usage: devices KIND GAIN HEX. Runs a device through the C interface on a simulated board, which first receives the
// bytes HEX. Reads the storage and then the frames from standard input; writes the link's bytes to standard output and
// the board's digest to standard error. If the init fails, the exit status is 10 more than its own.
#include <cstdio>
#include <cstdlib>
#include <string>

#include "../../../firmware_shared/boards/simulated_board.hpp"
#include "../../../firmware_shared/boards/simulated_storage.hpp"
#include "wbs/wbs.h"

namespace {

using namespace wbs;

constexpr std::uint32_t kPageSize = 4096;
constexpr std::uint32_t kPages = 256;
constexpr std::uint32_t kId = 77;

boards::SimulatedBoard& board_of(void* context) { return *static_cast<boards::SimulatedBoard*>(context); }

wbs_board functions_of(boards::SimulatedBoard& simulated) {
  return {&simulated,
          [](void* board, wbs_input input) { return board_of(board).read(static_cast<device::Input>(input)); },
          [](void* board, wbs_output output, uint16_t level) {
            board_of(board).drive(static_cast<device::Output>(output), level);
          },
          [](void* board) { return board_of(board).uptime(); },
          [](void* board, const uint8_t* bytes, size_t count) { return board_of(board).send(bytes, count); },
          [](void* board, uint8_t* bytes, size_t capacity) { return board_of(board).receive(bytes, capacity); },
          [](void* board, wbs_urgency urgency, const char* text, size_t length) {
            board_of(board).indicate(static_cast<device::Urgency>(urgency), text, length);
          },
          {kPageSize, kPages,
           [](void* board, uint32_t at, uint8_t* bytes, size_t count) {
             return board_of(board).storage().read(at, bytes, count);
           },
           [](void* board, uint32_t at, const uint8_t* bytes, size_t count) {
             return board_of(board).storage().write(at, bytes, count);
           },
           [](void* board, uint32_t page) { return board_of(board).storage().erase(page); }}};
}

template <class State, class Config>
int run(boards::SimulatedBoard& board, const Config& config,
        wbs_status (*init)(State*, const Config*, const wbs_board*), uint32_t (*rate_hz)(const State*),
        wbs_status (*tick)(State*)) {
  static State state;
  const wbs_board functions = functions_of(board);
  if (const wbs_status status = init(&state, &config, &functions); status != WBS_OK) return 10 + status;
  for (boards::Frame frame; std::fread(&frame, sizeof frame, 1, stdin) == 1;) {
    board.begin_period(frame);
    if (tick(&state) != WBS_OK) return 1;
    board.end_period(rate_hz(&state));
    std::array<std::uint8_t, 512> bytes{};
    std::fwrite(bytes.data(), 1, board.collect(bytes.data(), bytes.size()), stdout);
  }
  std::fprintf(stderr, "%u", board.digest());
  return 0;
}

template <class Config>
Config named() {
  Config config{};
  config.id = kId;
  return config;
}

}  // namespace

int main(int count, char** arguments) {
  static std::array<std::uint8_t, std::size_t{kPageSize} * kPages> memory;
  if (count != 4 || std::fread(memory.data(), memory.size(), 1, stdin) != 1) return 1;
  boards::SimulatedStorage storage(memory.data(), kPageSize, kPages);
  boards::SimulatedBoard board(storage, std::strtof(arguments[2], nullptr));
  const std::string kind = arguments[1];
  const std::string hex = arguments[3];
  for (std::size_t i = 0; i < hex.size(); i += 2) {
    const auto byte = static_cast<std::uint8_t>(std::stoi(hex.substr(i, 2), nullptr, 16));
    board.deliver(&byte, 1);
  }

  auto patch = named<wbs_patch_config>();
  patch.offset_step = boards::SimulatedBoard::kOffsetStep;
  if (kind == "patch") return run(board, patch, wbs_patch_init, wbs_patch_rate_hz, wbs_patch_tick);
  if (kind == "ring") return run(board, named<wbs_ring_config>(), wbs_ring_init, wbs_ring_rate_hz, wbs_ring_tick);
  if (kind == "wrist") return run(board, named<wbs_wrist_config>(), wbs_wrist_init, wbs_wrist_rate_hz, wbs_wrist_tick);
  if (kind == "cuff") return run(board, named<wbs_cuff_config>(), wbs_cuff_init, wbs_cuff_rate_hz, wbs_cuff_tick);
  return 1;
}
