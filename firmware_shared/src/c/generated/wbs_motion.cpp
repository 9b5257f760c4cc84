// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/ppg/motion_detector.hpp"

using namespace wbs;

wbs_status wbs_motion_init(wbs_motion_state* state, const wbs_motion_config* config, wbs_motion_callback callback,
                           void* context) {
  return c::init<c::Wrapped<ppg::MotionDetector, wbs_motion_config, wbs_motion_event>>(state, config, callback,
                                                                                       context);
}

wbs_status wbs_motion_push(wbs_motion_state* state, const float* motion, size_t count) {
  return c::push<c::Wrapped<ppg::MotionDetector, wbs_motion_config, wbs_motion_event>>(
      state, count, [&](const auto&) { return motion != nullptr; },
      [&](auto& it) { it.core.push(motion, count, it.sink(it.callback)); });
}

wbs_status wbs_motion_flush(wbs_motion_state* state) {
  return c::flush<c::Wrapped<ppg::MotionDetector, wbs_motion_config, wbs_motion_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}
