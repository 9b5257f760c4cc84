// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/ecg/beat_delineator.hpp"

using namespace wbs;

wbs_status wbs_waves_init(wbs_waves_state* state, const wbs_waves_config* config, wbs_waves_callback callback,
                          void* context) {
  return c::init<c::Wrapped<ecg::BeatDelineator, wbs_waves_config, wbs_waves_event>>(state, config, callback, context);
}

wbs_status wbs_waves_push(wbs_waves_state* state, const float* ecg, size_t count) {
  return c::push<c::Wrapped<ecg::BeatDelineator, wbs_waves_config, wbs_waves_event>>(
      state, count, [&](const auto&) { return ecg != nullptr; },
      [&](auto& it) { it.core.push(ecg, count, it.sink(it.callback)); });
}

wbs_status wbs_waves_flush(wbs_waves_state* state) {
  return c::flush<c::Wrapped<ecg::BeatDelineator, wbs_waves_config, wbs_waves_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}
