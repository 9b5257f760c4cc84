// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/ppg/heart_rate.hpp"

using namespace wbs;

wbs_status wbs_heart_rate_init(wbs_heart_rate_state* state, const wbs_heart_rate_config* config,
                               wbs_heart_rate_callback callback, void* context) {
  return c::init<c::Wrapped<ppg::HeartRateTracker, wbs_heart_rate_config, wbs_heart_rate_event>>(state, config,
                                                                                                 callback, context);
}

wbs_status wbs_heart_rate_push(wbs_heart_rate_state* state, const float* ppg, const float* motion, size_t count) {
  return c::push<c::Wrapped<ppg::HeartRateTracker, wbs_heart_rate_config, wbs_heart_rate_event>>(
      state, count, [&](const auto& it) { return ppg != nullptr && (motion != nullptr || !it.config.motion_channels); },
      [&](auto& it) { it.core.push(ppg, motion, count, it.sink(it.callback)); });
}

wbs_status wbs_heart_rate_flush(wbs_heart_rate_state* state) {
  return c::flush<c::Wrapped<ppg::HeartRateTracker, wbs_heart_rate_config, wbs_heart_rate_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}
