// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../board.hpp"
#include "wbs/device/cuff.hpp"

using namespace wbs;

wbs_status wbs_cuff_init(wbs_cuff_state* state, const wbs_cuff_config* config, const wbs_board* board) {
  return c::init_device<device::Cuff>(state, config, board);
}

uint32_t wbs_cuff_rate_hz(const wbs_cuff_state* state) { return c::rate_of<device::Cuff>(state); }

wbs_status wbs_cuff_tick(wbs_cuff_state* state) { return c::tick<device::Cuff>(state); }
