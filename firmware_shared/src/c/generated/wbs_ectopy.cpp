// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/hrv/ectopy.hpp"

using namespace wbs;

wbs_status wbs_ectopy_init(wbs_ectopy_state* state, const wbs_ectopy_config* config, wbs_ectopy_callback callback,
                           void* context) {
  return c::init<c::Wrapped<hrv::EctopyDetector, wbs_ectopy_config, wbs_ectopy_event>>(state, config, callback,
                                                                                       context);
}

wbs_status wbs_ectopy_push(wbs_ectopy_state* state, const wbs_beat_event* beats, size_t count) {
  return c::push_each<c::Wrapped<hrv::EctopyDetector, wbs_ectopy_config, wbs_ectopy_event>, ecg::Beat>(state, beats,
                                                                                                       count);
}

wbs_status wbs_ectopy_flush(wbs_ectopy_state* state) {
  return c::flush<c::Wrapped<hrv::EctopyDetector, wbs_ectopy_config, wbs_ectopy_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}
