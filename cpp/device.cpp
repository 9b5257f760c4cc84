#include <pybind11/stl.h>

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "../firmware_shared/boards/simulated_board.hpp"
#include "../firmware_shared/boards/simulated_storage.hpp"
#include "stream.hpp"
#include "wbs/device/cuff.hpp"
#include "wbs/device/patch.hpp"
#include "wbs/device/ring.hpp"
#include "wbs/device/wrist.hpp"

namespace wbs::host {
namespace {

using boards::SimulatedBoard;

constexpr std::uint32_t kFlashPageSize = 4096;
constexpr std::uint32_t kFlashPages = 256;
constexpr std::size_t kFloatsInFrame = 17;
static_assert(kFloatsInFrame * sizeof(float) == sizeof(boards::Frame));

class Firmware {
 public:
  Firmware() = default;
  Firmware(const Firmware&) = delete;
  Firmware& operator=(const Firmware&) = delete;
  virtual ~Firmware() = default;
  virtual void tick() = 0;
  [[nodiscard]] virtual std::uint32_t rate_hz() const = 0;
};

template <class Device>
class FirmwareOf final : public Firmware {
 public:
  void tick() override { device.tick(); }
  [[nodiscard]] std::uint32_t rate_hz() const override { return static_cast<std::uint32_t>(device.rate_hz()); }

  Device device;
};

// Null if the device refuses the rate.
template <class Device, class Config>
std::unique_ptr<Firmware> boot_firmware(SimulatedBoard& board, std::uint16_t rate_hz, std::uint32_t id) {
  Config config;
  config.rate_hz = static_cast<decltype(config.rate_hz)>(rate_hz);
  config.id = id;
  auto firmware = std::make_unique<FirmwareOf<Device>>();
  if (firmware->device.start(board, config) != Status::kOk) return nullptr;
  return firmware;
}

struct DeviceModel {
  const char* kind;
  const char* rates;
  float gain;
  std::unique_ptr<Firmware> (*boot)(SimulatedBoard&, std::uint16_t, std::uint32_t);
};

const DeviceModel& device_model(const std::string& kind) {
  using namespace device;
  static const std::vector<DeviceModel> kModels{
      {"ring", "50 to 500", SimulatedBoard::kGain, boot_firmware<Ring, RingConfig>},
      {"patch", "100 to 500", SimulatedBoard::kPatchGain, boot_firmware<Patch, PatchConfig>},
      {"wrist", "50 to 500", SimulatedBoard::kGain, boot_firmware<Wrist, WristConfig>},
      {"cuff", "25 to 500", SimulatedBoard::kGain, boot_firmware<Cuff, CuffConfig>},
  };
  for (const DeviceModel& model : kModels) {
    if (kind == model.kind) return model;
  }
  throw py::value_error("there is no firmware for a " + kind);
}

// A device on its board, with the storage that outlasts both.
class Rig {
 public:
  Rig(const std::string& kind, std::uint16_t rate_hz, std::uint32_t id)
      : model_(&device_model(kind)), rate_hz_(rate_hz), id_(id) {
    reboot();
  }
  Rig(const Rig&) = delete;
  Rig& operator=(const Rig&) = delete;
  ~Rig() = default;

  void reboot() {
    gate_.push(0, [&] {
      switch_off();
      storage_.restore_power();
      firmware_ = model_->boot(board_, rate_hz_, id_);
    });
    if (firmware_) return;
    throw py::value_error(std::string("the ") + model_->kind + " runs at " + model_->rates + " Hz, not " +
                          std::to_string(rate_hz_));
  }

  void cut_power(std::int64_t after_bytes) {
    gate_.push(0, [&] {
      if (after_bytes < 0) return switch_off();
      storage_.cut_power_after(static_cast<std::uint32_t>(after_bytes));
    });
  }

  void write(const std::string& bytes) {
    gate_.push(0, [&] {
      if (firmware_) unread_ += bytes;
    });
  }

  // Stops after a period that changes the pump or the valve, since the later frames no longer hold. Returns the periods
  // run, the bytes sent, and the bytes delivered with their periods since the boot.
  py::tuple run(const py::array_t<float, py::array::c_style>& frames) {
    const std::size_t most = static_cast<std::size_t>(frames.nbytes()) / sizeof(boards::Frame);
    std::size_t count = 0;
    Traffic traffic;
    gate_.push(most, [&] {
      for (const auto before = std::pair(pump(), valve()); count < most && before == std::pair(pump(), valve());) {
        boards::Frame frame;
        std::memcpy(static_cast<void*>(&frame), frames.data() + count++ * kFloatsInFrame, sizeof frame);
        if (firmware_) run_period(frame, traffic);
      }
    });
    py::list deliveries;
    for (const auto& [period, bytes] : traffic.deliveries) deliveries.append(py::make_tuple(period, py::bytes(bytes)));
    return py::make_tuple(count, py::bytes(traffic.sent), deliveries);
  }

  [[nodiscard]] bool powered() const { return firmware_ != nullptr; }
  [[nodiscard]] bool pump() const { return board_.level(device::Output::kPump) != 0; }
  [[nodiscard]] double valve() const { return 1.0 - board_.level(device::Output::kValve) / double{device::kFullDrive}; }
  [[nodiscard]] int urgency() const { return static_cast<int>(board_.urgency()); }
  [[nodiscard]] py::bytes text() const { return board_.text(); }
  [[nodiscard]] std::uint32_t digest() const { return board_.digest(); }
  [[nodiscard]] float gain() const { return model_->gain; }
  [[nodiscard]] py::bytes storage() const { return {reinterpret_cast<const char*>(memory_.data()), memory_.size()}; }

 private:
  struct Traffic {
    std::string sent;
    std::vector<std::pair<std::int64_t, std::string>> deliveries;
  };

  void run_period(const boards::Frame& frame, Traffic& traffic) {
    if (const auto count = board_.deliver(reinterpret_cast<const std::uint8_t*>(unread_.data()), unread_.size())) {
      traffic.deliveries.emplace_back(period_, unread_.substr(0, count));
      unread_.erase(0, count);
    }
    board_.run_period(*firmware_, frame);
    ++period_;
    // What the firmware does after a cut within this period never happened.
    if (!storage_.powered()) return switch_off();
    std::array<std::uint8_t, 256> bytes;
    while (const std::size_t count = board_.collect(bytes.data(), bytes.size())) {
      traffic.sent.append(reinterpret_cast<const char*>(bytes.data()), count);
    }
  }

  void switch_off() {
    firmware_.reset();
    board_ = SimulatedBoard(storage_, model_->gain);
    unread_.clear();
    period_ = 0;
  }

  const DeviceModel* model_;
  std::uint16_t rate_hz_;
  std::uint32_t id_;
  std::vector<std::uint8_t> memory_ = std::vector<std::uint8_t>(std::size_t{kFlashPageSize} * kFlashPages, 0xFF);
  boards::SimulatedStorage storage_{memory_.data(), kFlashPageSize, kFlashPages};
  SimulatedBoard board_{storage_, model_->gain};
  std::unique_ptr<Firmware> firmware_;  // null without power
  std::string unread_;
  std::int64_t period_ = 0;
  Gate gate_;
};

}  // namespace

void bind_device(py::module_& module) {
  module.attr("PAGE_SIZE") = kFlashPageSize;
  py::class_<Rig>(module, "Rig")
      .def(py::init<const std::string&, std::uint16_t, std::uint32_t>())
      .def("run", &Rig::run)
      .def("write", &Rig::write)
      .def("reboot", &Rig::reboot)
      .def("cut_power", &Rig::cut_power)
      .def_property_readonly("powered", &Rig::powered)
      .def_property_readonly("pump", &Rig::pump)
      .def_property_readonly("valve", &Rig::valve)
      .def_property_readonly("urgency", &Rig::urgency)
      .def_property_readonly("text", &Rig::text)
      .def_property_readonly("digest", &Rig::digest)
      .def_property_readonly("gain", &Rig::gain)
      .def_property_readonly("storage", &Rig::storage);
}

}  // namespace wbs::host
