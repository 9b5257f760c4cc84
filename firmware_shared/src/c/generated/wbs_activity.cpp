// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/motion/activity.hpp"

using namespace wbs;

wbs_status wbs_activity_init(wbs_activity_state* state, const wbs_activity_config* config,
                             wbs_activity_callback callback, void* context) {
  return c::init<c::Wrapped<motion::ActivityMeter, wbs_activity_config, wbs_activity_event>>(state, config, callback,
                                                                                             context);
}

wbs_status wbs_activity_push(wbs_activity_state* state, const float* acc, size_t count) {
  return c::push<c::Wrapped<motion::ActivityMeter, wbs_activity_config, wbs_activity_event>>(
      state, count, [&](const auto&) { return acc != nullptr; },
      [&](auto& it) { it.core.push(acc, count, it.sink(it.callback)); });
}

wbs_status wbs_activity_flush(wbs_activity_state* state) {
  return c::flush<c::Wrapped<motion::ActivityMeter, wbs_activity_config, wbs_activity_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}
