// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/bp/transit_meter.hpp"

using namespace wbs;

wbs_status wbs_transit_init(wbs_transit_state* state, const wbs_transit_config* config, wbs_transit_callback callback,
                            void* context) {
  return c::init<c::Wrapped<bp::TransitMeter, wbs_transit_config, wbs_transit_event>>(state, config, callback, context);
}

wbs_status wbs_transit_push(wbs_transit_state* state, const float* ecg, const float* ppg, const float* scg,
                            size_t count) {
  return c::push<c::Wrapped<bp::TransitMeter, wbs_transit_config, wbs_transit_event>>(
      state, count,
      [&](const auto& it) { return ecg != nullptr && ppg != nullptr && (scg != nullptr || !it.config.has_scg); },
      [&](auto& it) { it.core.push(ecg, ppg, scg, count, it.sink(it.callback), it.sink(it.config.on_beat)); });
}

wbs_status wbs_transit_flush(wbs_transit_state* state) {
  return c::flush<c::Wrapped<bp::TransitMeter, wbs_transit_config, wbs_transit_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback), it.sink(it.config.on_beat)); });
}
