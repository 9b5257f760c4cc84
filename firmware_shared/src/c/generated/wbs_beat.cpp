// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/ecg/beat_detector.hpp"

using namespace wbs;

wbs_status wbs_beat_init(wbs_beat_state* state, const wbs_beat_config* config, wbs_beat_callback callback,
                         void* context) {
  return c::init<c::Wrapped<ecg::BeatDetector, wbs_beat_config, wbs_beat_event>>(state, config, callback, context);
}

wbs_status wbs_beat_push(wbs_beat_state* state, const float* ecg, size_t count) {
  return c::push<c::Wrapped<ecg::BeatDetector, wbs_beat_config, wbs_beat_event>>(
      state, count, [&](const auto&) { return ecg != nullptr; },
      [&](auto& it) { it.core.push(ecg, count, it.sink(it.callback)); });
}

wbs_status wbs_beat_flush(wbs_beat_state* state) {
  return c::flush<c::Wrapped<ecg::BeatDetector, wbs_beat_config, wbs_beat_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}
