#include <pybind11/numpy.h>

#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "../firmware_shared/boards/simulated_board.hpp"
#include "../firmware_shared/boards/simulated_storage.hpp"
#include "gate.hpp"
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

struct Firmware {
  std::function<void()> tick;  // empty without power
  std::uint32_t rate = 0;

  [[nodiscard]] std::uint32_t rate_hz() const { return rate; }
};

template <class Device>
Firmware boot(SimulatedBoard& board, std::uint32_t rate_hz, std::uint32_t id) {
  const auto device = std::make_shared<Device>();
  if (device->start(board, boards::config_for<Device>(rate_hz, id)) != Status::kOk)
    throw py::value_error("the firmware refuses to start");
  return {[device] { device->tick(); }, rate_hz};
}

// By link::DeviceKind.
constexpr std::array kBoots{boot<device::Ring>, boot<device::Patch>, boot<device::Wrist>, boot<device::Cuff>};

// A device on its board, with the storage that outlasts both.
class Rig {
 public:
  Rig(std::size_t kind, std::uint32_t rate_hz, std::uint32_t id) : kind_(kind), rate_hz_(rate_hz), id_(id) { reboot(); }
  Rig(const Rig&) = delete;

  void reboot() {
    gate_.push(0, [&] {
      switch_off();
      storage_.restore_power();
      firmware_ = kBoots.at(kind_)(board_, rate_hz_, id_);
    });
  }

  void cut_power(std::int64_t after_bytes) {
    gate_.push(0, [&] {
      if (after_bytes < 0) return switch_off();
      storage_.cut_power_after(static_cast<std::uint32_t>(after_bytes));
    });
  }

  void write(const std::string& bytes) {
    gate_.push(0, [&] {
      if (powered()) unread_ += bytes;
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
        if (powered()) run_period(frame, traffic);
      }
    });
    py::list deliveries;
    for (const auto& [period, bytes] : traffic.deliveries) deliveries.append(py::make_tuple(period, py::bytes(bytes)));
    return py::make_tuple(count, py::bytes(traffic.sent), deliveries);
  }

  [[nodiscard]] bool powered() const { return static_cast<bool>(firmware_.tick); }
  [[nodiscard]] bool pump() const { return board_.level(device::Output::kPump) != 0; }
  [[nodiscard]] double valve() const { return 1.0 - board_.level(device::Output::kValve) / double{device::kFullDrive}; }
  [[nodiscard]] py::tuple shown() const {
    return py::make_tuple(static_cast<int>(board_.urgency()), py::bytes(board_.text()));
  }
  [[nodiscard]] std::uint32_t digest() const { return board_.digest(); }
  [[nodiscard]] float gain() const {
    return kind_ == static_cast<std::size_t>(link::DeviceKind::kPatch) ? SimulatedBoard::kPatchGain
                                                                       : SimulatedBoard::kGain;
  }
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
    board_.run_period(firmware_, frame);
    ++period_;
    // What the firmware does after a cut within this period never happened.
    if (!storage_.powered()) return switch_off();
    std::array<std::uint8_t, 256> bytes;
    while (const std::size_t count = board_.collect(bytes.data(), bytes.size())) {
      traffic.sent.append(reinterpret_cast<const char*>(bytes.data()), count);
    }
  }

  void switch_off() {
    firmware_ = {};
    board_ = SimulatedBoard(storage_, gain());
    unread_.clear();
    period_ = 0;
  }

  std::size_t kind_;
  std::uint32_t rate_hz_;
  std::uint32_t id_;
  std::vector<std::uint8_t> memory_ = std::vector<std::uint8_t>(std::size_t{kFlashPageSize} * kFlashPages, 0xFF);
  boards::SimulatedStorage storage_{memory_.data(), kFlashPageSize, kFlashPages};
  SimulatedBoard board_{storage_, gain()};
  Firmware firmware_;
  std::string unread_;
  std::int64_t period_ = 0;
  Gate gate_;
};

}  // namespace

void bind_device(py::module_& module) {
  module.attr("PAGE_SIZE") = kFlashPageSize;
  py::class_<Rig>(module, "Rig")
      .def(py::init<std::size_t, std::uint32_t, std::uint32_t>())
      .def("run", &Rig::run)
      .def("write", &Rig::write)
      .def("reboot", &Rig::reboot)
      .def("cut_power", &Rig::cut_power)
      .def_property_readonly("powered", &Rig::powered)
      .def_property_readonly("pump", &Rig::pump)
      .def_property_readonly("valve", &Rig::valve)
      .def_property_readonly("shown", &Rig::shown)
      .def_property_readonly("digest", &Rig::digest)
      .def_property_readonly("gain", &Rig::gain)
      .def_property_readonly("storage", &Rig::storage);
}

}  // namespace wbs::host
