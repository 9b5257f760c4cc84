#include "wbs/device/ring.hpp"

#include "board.hpp"

using namespace wbs;

wbs_status wbs_ring_init(wbs_ring_state* state, const wbs_ring_config* config, const wbs_board* board) {
  return c::init_device<device::Ring, device::RingConfig>(state, config, board, [&](device::RingConfig& own) {
    own.report_period_seconds = c::or_default(config->report_period_seconds, own.report_period_seconds);
  });
}

uint32_t wbs_ring_rate_hz(const wbs_ring_state* state) { return c::rate_of<device::Ring>(state); }

wbs_status wbs_ring_tick(wbs_ring_state* state) { return c::tick<device::Ring>(state); }
