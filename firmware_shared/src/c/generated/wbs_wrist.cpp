// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../board.hpp"
#include "wbs/device/wrist.hpp"

using namespace wbs;

wbs_status wbs_wrist_init(wbs_wrist_state* state, const wbs_wrist_config* config, const wbs_board* board) {
  return c::init_device<device::Wrist>(state, config, board);
}

uint32_t wbs_wrist_rate_hz(const wbs_wrist_state* state) { return c::rate_of<device::Wrist>(state); }

wbs_status wbs_wrist_tick(wbs_wrist_state* state) { return c::tick<device::Wrist>(state); }
