// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../board.hpp"
#include "wbs/device/ring.hpp"

using namespace wbs;

wbs_status wbs_ring_init(wbs_ring_state* state, const wbs_ring_config* config, const wbs_board* board) {
  return c::init_device<device::Ring>(state, config, board);
}

uint32_t wbs_ring_rate_hz(const wbs_ring_state* state) { return c::rate_of<device::Ring>(state); }

wbs_status wbs_ring_tick(wbs_ring_state* state) { return c::tick<device::Ring>(state); }
