// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/motion/falls.hpp"

using namespace wbs;

wbs_status wbs_fall_init(wbs_fall_state* state, const wbs_fall_config* config, wbs_fall_callback callback,
                         void* context) {
  return c::init<c::Wrapped<motion::FallDetector, wbs_fall_config, wbs_fall_event>>(state, config, callback, context);
}

wbs_status wbs_fall_push(wbs_fall_state* state, const float* acc, size_t count) {
  return c::push<c::Wrapped<motion::FallDetector, wbs_fall_config, wbs_fall_event>>(
      state, count, [&](const auto&) { return acc != nullptr; },
      [&](auto& it) { it.core.push(acc, count, it.sink(it.callback)); });
}

wbs_status wbs_fall_flush(wbs_fall_state* state) {
  return c::flush<c::Wrapped<motion::FallDetector, wbs_fall_config, wbs_fall_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}
