// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/ppg/pulse_detector.hpp"

using namespace wbs;

wbs_status wbs_pulse_init(wbs_pulse_state* state, const wbs_pulse_config* config, wbs_pulse_callback callback,
                          void* context) {
  return c::init<c::Wrapped<ppg::PulseDetector, wbs_pulse_config, wbs_pulse_event>>(state, config, callback, context);
}

wbs_status wbs_pulse_push(wbs_pulse_state* state, const float* ppg, size_t count) {
  return c::push<c::Wrapped<ppg::PulseDetector, wbs_pulse_config, wbs_pulse_event>>(
      state, count, [&](const auto&) { return ppg != nullptr; },
      [&](auto& it) { it.core.push(ppg, count, it.sink(it.callback)); });
}

wbs_status wbs_pulse_flush(wbs_pulse_state* state) {
  return c::flush<c::Wrapped<ppg::PulseDetector, wbs_pulse_config, wbs_pulse_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}
