// Runs a device on a board of C functions.
#pragma once

#include "convert.hpp"
#include "wbs/c/devices.h"
#include "wbs/device/board.hpp"
#include "wbs/link/settings.hpp"

namespace wbs::c {

static_assert(WBS_FULL_SCALE == device::kFullScale && WBS_FULL_DRIVE == device::kFullDrive);
static_assert(WBS_NO_SAMPLE == device::kNoSample);
static_assert(same(WBS_INPUT_ECG, device::Input::kEcg) && same(WBS_INPUT_SCG, device::Input::kScg) &&
              same(WBS_INPUT_PHOTODIODE_0, device::Input::kPhotodiode0) &&
              same(WBS_INPUT_PHOTODIODE_1, device::Input::kPhotodiode1) &&
              same(WBS_INPUT_PHOTODIODE_2, device::Input::kPhotodiode2) &&
              same(WBS_INPUT_ACC_X, device::Input::kAccX) && same(WBS_INPUT_ACC_Y, device::Input::kAccY) &&
              same(WBS_INPUT_ACC_Z, device::Input::kAccZ) && same(WBS_INPUT_CUFF, device::Input::kCuff) &&
              same(WBS_INPUT_TEMPERATURE, device::Input::kTemperature) &&
              same(WBS_INPUT_BATTERY, device::Input::kBattery) && same(WBS_INPUT_BUTTON, device::Input::kButton));
static_assert(same(WBS_OUTPUT_RED_LED, device::Output::kRedLed) &&
              same(WBS_OUTPUT_INFRARED_LED, device::Output::kInfraredLed) &&
              same(WBS_OUTPUT_OFFSET_0, device::Output::kOffset0) &&
              same(WBS_OUTPUT_OFFSET_1, device::Output::kOffset1) &&
              same(WBS_OUTPUT_OFFSET_2, device::Output::kOffset2) &&
              same(WBS_OUTPUT_ECG_POWER, device::Output::kEcgPower) && same(WBS_OUTPUT_PUMP, device::Output::kPump) &&
              same(WBS_OUTPUT_VALVE, device::Output::kValve));
static_assert(same(WBS_URGENCY_NONE, device::Urgency::kNone) && same(WBS_URGENCY_NOTICE, device::Urgency::kNotice) &&
              same(WBS_URGENCY_ALARM, device::Urgency::kAlarm));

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

inline link::Settings settings_from(const wbs_device_defaults& defaults) {
  link::Settings settings;
  settings.spo2_curve = curve_from(defaults.spo2_curve);
  settings.alarm_limits = limits_from(defaults.alarm_limits);
  settings.streaming = !defaults.results_only;
  return settings;
}

// A rate too high for the core's 16 bits stays too high, for the core to refuse.
inline std::uint16_t rate_from(std::uint32_t rate_hz, std::uint16_t usual) {
  return or_default(static_cast<std::uint16_t>(rate_hz < UINT16_MAX ? rate_hz : UINT16_MAX), usual);
}

// `fill` sets what is particular to the device in its Config.
template <class Device, class Config, class State, class Given, class Fill>
wbs_status init_device(State* state, const Given* given, const wbs_board* board, const Fill& fill) {
  const bool has_input = given != nullptr && board != nullptr && FunctionBoard::is_complete(*board);
  return start<Mounted<Device>>(state, has_input, [&](Mounted<Device>& mounted) {
    Config config;
    config.id = given->id;
    config.rate_hz = rate_from(given->rate_hz, config.rate_hz);
    config.defaults = settings_from(given->defaults);
    fill(config);
    mounted.board.adopt(*board);
    return mounted.device.start(mounted.board, config);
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
