#include "wbs/device/cuff.hpp"

#include "board.hpp"

using namespace wbs;

wbs_status wbs_cuff_init(wbs_cuff_state* state, const wbs_cuff_config* config, const wbs_board* board) {
  return c::init_device<device::Cuff, device::CuffConfig>(state, config, board, [&](device::CuffConfig& own) {
    own.ratios = c::ratios_from(config->systolic_ratio, config->diastolic_ratio);
  });
}

uint32_t wbs_cuff_rate_hz(const wbs_cuff_state* state) { return c::rate_of<device::Cuff>(state); }

wbs_status wbs_cuff_tick(wbs_cuff_state* state) { return c::tick<device::Cuff>(state); }
