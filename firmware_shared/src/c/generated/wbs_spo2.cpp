// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/ppg/oximeter.hpp"

using namespace wbs;

wbs_status wbs_spo2_init(wbs_spo2_state* state, const wbs_spo2_config* config, wbs_spo2_callback callback,
                         void* context) {
  return c::init<c::Wrapped<ppg::Oximeter, wbs_spo2_config, wbs_spo2_event>>(state, config, callback, context);
}

wbs_status wbs_spo2_push(wbs_spo2_state* state, const float* red, const float* infrared, size_t count) {
  return c::push<c::Wrapped<ppg::Oximeter, wbs_spo2_config, wbs_spo2_event>>(
      state, count, [&](const auto&) { return red != nullptr && infrared != nullptr; },
      [&](auto& it) { it.core.push(red, infrared, count, it.sink(it.callback)); });
}

wbs_status wbs_spo2_flush(wbs_spo2_state* state) {
  return c::flush<c::Wrapped<ppg::Oximeter, wbs_spo2_config, wbs_spo2_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}
