// Runs a device on a board of C functions.
#pragma once

#include "state.hpp"
#include "wbs/device/board.hpp"

namespace wbs::c {

static_assert(WBS_NO_SAMPLE == device::kNoSample);

class FunctionBoard final : public device::Board, private link::Storage {
 public:
  static bool is_complete(const wbs_board& board) {
    return board.read != nullptr && board.drive != nullptr && board.uptime_ms != nullptr && board.send != nullptr &&
           board.receive != nullptr && board.storage.read != nullptr && board.storage.write != nullptr &&
           board.storage.erase != nullptr;
  }

  void adopt(const wbs_board& board) { board_ = board; }

  std::int32_t read(device::Input input) override { return board_.read(board_.context, static_cast<wbs_input>(input)); }
  void drive(device::Output output, std::uint16_t level) override {
    board_.drive(board_.context, static_cast<wbs_output>(output), level);
  }
  Milliseconds uptime() override { return board_.uptime_ms(board_.context); }
  link::Storage& storage() override { return *this; }
  std::size_t send(const std::uint8_t* bytes, std::size_t count) override {
    return moved(board_.send(board_.context, bytes, count), count);
  }
  std::size_t receive(std::uint8_t* bytes, std::size_t capacity) override {
    return moved(board_.receive(board_.context, bytes, capacity), capacity);
  }
  void indicate(device::Urgency urgency, const char* text, std::size_t length) override {
    if (board_.indicate != nullptr) board_.indicate(board_.context, static_cast<wbs_urgency>(urgency), text, length);
  }

 private:
  // C's drivers say -1 for an error, which must not pass for a count.
  static std::size_t moved(std::size_t said, std::size_t most) { return said <= most ? said : 0; }

  [[nodiscard]] std::uint32_t page_size() const override { return board_.storage.page_size; }
  [[nodiscard]] std::uint32_t page_count() const override { return board_.storage.page_count; }
  bool read(std::uint32_t address, std::uint8_t* bytes, std::size_t count) override {
    return board_.storage.read(board_.context, address, bytes, count);
  }
  bool write(std::uint32_t address, const std::uint8_t* bytes, std::size_t count) override {
    return board_.storage.write(board_.context, address, bytes, count);
  }
  bool erase(std::uint32_t page) override { return board_.storage.erase(board_.context, page); }

  wbs_board board_{};
};

template <class Device>
struct Mounted {
  FunctionBoard board;
  Device device;
};

template <class Device, class State, class Given>
wbs_status init_device(State* state, const Given* given, const wbs_board* board) {
  const bool has_input = given != nullptr && board != nullptr && FunctionBoard::is_complete(*board);
  return start<Mounted<Device>>(state, has_input, [&](Mounted<Device>& mounted) {
    mounted.board.adopt(*board);
    return mounted.device.start(mounted.board, from_c<typename Device::Config>(*given));
  });
}

template <class Device, class State>
std::uint32_t rate_of(const State* state) {
  const auto* mounted = peek<Mounted<Device>>(state);
  return mounted == nullptr ? 0 : static_cast<std::uint32_t>(mounted->device.rate_hz());
}

template <class Device, class State>
wbs_status tick(State* state) {
  return run<Mounted<Device>>(state, true, [](Mounted<Device>& mounted) { mounted.device.tick(); });
}

}  // namespace wbs::c
