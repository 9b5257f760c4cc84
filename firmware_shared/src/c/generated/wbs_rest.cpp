// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/motion/rest.hpp"

using namespace wbs;

wbs_status wbs_rest_init(wbs_rest_state* state, const wbs_rest_config* config, wbs_rest_callback callback,
                         void* context) {
  return c::init<c::Wrapped<motion::RestDetector, wbs_rest_config, wbs_rest_event>>(state, config, callback, context);
}

wbs_status wbs_rest_push(wbs_rest_state* state, const float* acc, size_t count) {
  return c::push<c::Wrapped<motion::RestDetector, wbs_rest_config, wbs_rest_event>>(
      state, count, [&](const auto&) { return acc != nullptr; },
      [&](auto& it) { it.core.push(acc, count, it.sink(it.callback)); });
}

wbs_status wbs_rest_flush(wbs_rest_state* state) {
  return c::flush<c::Wrapped<motion::RestDetector, wbs_rest_config, wbs_rest_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}
