// The device of this image. device.cpp is compiled once for each kind.
#pragma once

#include <cstdint>

#include "wbs/device/board.hpp"
#include "wbs/dsp/status.hpp"

namespace wbs::images {

// Every other setting has its default.
Status start_device(device::Board& board, std::uint32_t rate_hz, std::uint32_t id);
void tick_device();

}  // namespace wbs::images
