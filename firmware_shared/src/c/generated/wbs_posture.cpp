// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/motion/posture.hpp"

using namespace wbs;

wbs_status wbs_posture_init(wbs_posture_state* state, const wbs_posture_config* config, wbs_posture_callback callback,
                            void* context) {
  return c::init<c::Wrapped<motion::PostureDetector, wbs_posture_config, wbs_posture_event>>(state, config, callback,
                                                                                             context);
}

wbs_status wbs_posture_push(wbs_posture_state* state, const float* acc, size_t count) {
  return c::push<c::Wrapped<motion::PostureDetector, wbs_posture_config, wbs_posture_event>>(
      state, count, [&](const auto&) { return acc != nullptr; },
      [&](auto& it) { it.core.push(acc, count, it.sink(it.callback)); });
}

wbs_status wbs_posture_flush(wbs_posture_state* state) {
  return c::flush<c::Wrapped<motion::PostureDetector, wbs_posture_config, wbs_posture_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}
