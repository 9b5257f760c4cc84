// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/bp/oscillometer.hpp"

using namespace wbs;

wbs_status wbs_oscillometer_init(wbs_oscillometer_state* state, const wbs_oscillometer_config* config,
                                 wbs_oscillometer_callback callback, void* context) {
  return c::init<c::Wrapped<bp::Oscillometer, wbs_oscillometer_config, wbs_oscillometer_event>>(state, config, callback,
                                                                                                context);
}

wbs_status wbs_oscillometer_push(wbs_oscillometer_state* state, const float* cuff, size_t count) {
  return c::push<c::Wrapped<bp::Oscillometer, wbs_oscillometer_config, wbs_oscillometer_event>>(
      state, count, [&](const auto&) { return cuff != nullptr; },
      [&](auto& it) { it.core.push(cuff, count, it.sink(it.callback)); });
}

wbs_status wbs_oscillometer_flush(wbs_oscillometer_state* state) {
  return c::flush<c::Wrapped<bp::Oscillometer, wbs_oscillometer_config, wbs_oscillometer_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}

bool wbs_oscillometer_diastolic_passed(const wbs_oscillometer_state* state) {
  bool out{};
  if (const auto* it = c::peek<c::Wrapped<bp::Oscillometer, wbs_oscillometer_config, wbs_oscillometer_event>>(state))
    c::copy(it->core.diastolic_passed(), out);
  return out;
}
