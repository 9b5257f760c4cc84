// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/ppg/breathing.hpp"

using namespace wbs;

wbs_status wbs_breathing_init(wbs_breathing_state* state, const wbs_breathing_config* config,
                              wbs_breathing_callback callback, void* context) {
  return c::init<c::Wrapped<ppg::BreathingMonitor, wbs_breathing_config, wbs_breathing_event>>(state, config, callback,
                                                                                               context);
}

wbs_status wbs_breathing_push(wbs_breathing_state* state, const float* ppg, size_t count) {
  return c::push<c::Wrapped<ppg::BreathingMonitor, wbs_breathing_config, wbs_breathing_event>>(
      state, count, [&](const auto&) { return ppg != nullptr; },
      [&](auto& it) { it.core.push(ppg, count, it.sink(it.callback), it.sink(it.config.on_pause)); });
}

wbs_status wbs_breathing_flush(wbs_breathing_state* state) {
  return c::flush<c::Wrapped<ppg::BreathingMonitor, wbs_breathing_config, wbs_breathing_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback), it.sink(it.config.on_pause)); });
}

bool wbs_breathing_paused(const wbs_breathing_state* state) {
  bool out{};
  if (const auto* it = c::peek<c::Wrapped<ppg::BreathingMonitor, wbs_breathing_config, wbs_breathing_event>>(state))
    c::copy(it->core.paused(), out);
  return out;
}
