// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../board.hpp"
#include "wbs/device/patch.hpp"

using namespace wbs;

wbs_status wbs_patch_init(wbs_patch_state* state, const wbs_patch_config* config, const wbs_board* board) {
  return c::init_device<device::Patch>(state, config, board);
}

uint32_t wbs_patch_rate_hz(const wbs_patch_state* state) { return c::rate_of<device::Patch>(state); }

wbs_status wbs_patch_tick(wbs_patch_state* state) { return c::tick<device::Patch>(state); }
