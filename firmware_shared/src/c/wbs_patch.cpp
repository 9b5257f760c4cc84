#include "wbs/device/patch.hpp"

#include "board.hpp"

using namespace wbs;

wbs_status wbs_patch_init(wbs_patch_state* state, const wbs_patch_config* config, const wbs_board* board) {
  return c::init_device<device::Patch, device::PatchConfig>(state, config, board, [&](device::PatchConfig& own) {
    own.report_period_seconds = c::or_default(config->report_period_seconds, own.report_period_seconds);
    own.offset_step = config->offset_step;
  });
}

uint32_t wbs_patch_rate_hz(const wbs_patch_state* state) { return c::rate_of<device::Patch>(state); }

wbs_status wbs_patch_tick(wbs_patch_state* state) { return c::tick<device::Patch>(state); }
