// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/dsp/noise_canceler.hpp"

using namespace wbs;

wbs_status wbs_nlms_init(wbs_nlms_state* state, const wbs_nlms_config* config, wbs_block_callback callback,
                         void* context) {
  return c::init<c::Wrapped<dsp::NoiseCanceler, wbs_nlms_config, wbs_block_event>>(state, config, callback, context);
}

wbs_status wbs_nlms_push(wbs_nlms_state* state, const float* signal, const float* reference, size_t count) {
  return c::push<c::Wrapped<dsp::NoiseCanceler, wbs_nlms_config, wbs_block_event>>(
      state, count, [&](const auto&) { return signal != nullptr && reference != nullptr; },
      [&](auto& it) { it.core.push(signal, reference, count, it.sink(it.callback)); });
}

wbs_status wbs_nlms_flush(wbs_nlms_state* state) {
  return c::flush<c::Wrapped<dsp::NoiseCanceler, wbs_nlms_config, wbs_block_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}
