// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/hrv/variability.hpp"

using namespace wbs;

wbs_status wbs_variability_init(wbs_variability_state* state, const wbs_variability_config* config,
                                wbs_variability_callback callback, void* context) {
  return c::init<c::Wrapped<hrv::VariabilityMeter, wbs_variability_config, wbs_variability_event>>(state, config,
                                                                                                   callback, context);
}

wbs_status wbs_variability_push(wbs_variability_state* state, const wbs_beat_event* beats, size_t count) {
  return c::push_each<c::Wrapped<hrv::VariabilityMeter, wbs_variability_config, wbs_variability_event>, ecg::Beat>(
      state, beats, count);
}

wbs_status wbs_variability_flush(wbs_variability_state* state) {
  return c::flush<c::Wrapped<hrv::VariabilityMeter, wbs_variability_config, wbs_variability_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}
