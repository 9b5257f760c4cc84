// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/ppg/motion_canceler.hpp"

using namespace wbs;

wbs_status wbs_motion_canceler_init(wbs_motion_canceler_state* state, const wbs_motion_config* config,
                                    wbs_block_callback callback, void* context) {
  return c::init<c::Wrapped<ppg::MotionCanceler, wbs_motion_config, wbs_block_event>>(state, config, callback, context);
}

wbs_status wbs_motion_canceler_push(wbs_motion_canceler_state* state, const float* ppg, const float* motion,
                                    size_t count) {
  return c::push<c::Wrapped<ppg::MotionCanceler, wbs_motion_config, wbs_block_event>>(
      state, count, [&](const auto&) { return ppg != nullptr && motion != nullptr; },
      [&](auto& it) { it.core.push(ppg, motion, count, it.sink(it.callback)); });
}

wbs_status wbs_motion_canceler_flush(wbs_motion_canceler_state* state) {
  return c::flush<c::Wrapped<ppg::MotionCanceler, wbs_motion_config, wbs_block_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}
