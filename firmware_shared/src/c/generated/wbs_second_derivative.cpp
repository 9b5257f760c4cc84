// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/ppg/second_derivative.hpp"

using namespace wbs;

wbs_status wbs_second_derivative_init(wbs_second_derivative_state* state, const wbs_second_derivative_config* config,
                                      wbs_second_derivative_callback callback, void* context) {
  return c::init<c::Wrapped<ppg::SecondDerivativeMeter, wbs_second_derivative_config, wbs_second_derivative_event>>(
      state, config, callback, context);
}

wbs_status wbs_second_derivative_push(wbs_second_derivative_state* state, const float* ppg, size_t count) {
  return c::push<c::Wrapped<ppg::SecondDerivativeMeter, wbs_second_derivative_config, wbs_second_derivative_event>>(
      state, count, [&](const auto&) { return ppg != nullptr; },
      [&](auto& it) { it.core.push(ppg, count, it.sink(it.callback)); });
}

wbs_status wbs_second_derivative_flush(wbs_second_derivative_state* state) {
  return c::flush<c::Wrapped<ppg::SecondDerivativeMeter, wbs_second_derivative_config, wbs_second_derivative_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}
