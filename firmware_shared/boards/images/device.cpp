#include "device.hpp"

#include <cstddef>
#include <new>

#include "../simulated_board.hpp"

#ifndef WBS_DEVICE
#define WBS_DEVICE Ring
#define WBS_DEVICE_HEADER "wbs/device/ring.hpp"
#endif

#include WBS_DEVICE_HEADER

namespace wbs::images {
namespace {

using Device = device::WBS_DEVICE;

// A global Device would have its whole first state copied from flash.
alignas(Device) std::byte memory[sizeof(Device)];
Device* running = nullptr;

}  // namespace

Status start_device(device::Board& board, std::uint32_t rate_hz, std::uint32_t id) {
  running = new (memory) Device;
  return running->start(board, boards::config_for<Device>(rate_hz, id));
}

void tick_device() { running->tick(); }

}  // namespace wbs::images
