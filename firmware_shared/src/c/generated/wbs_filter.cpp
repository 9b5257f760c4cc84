// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/dsp/band_filter.hpp"

using namespace wbs;

wbs_status wbs_filter_init(wbs_filter_state* state, const wbs_filter_config* config, wbs_block_callback callback,
                           void* context) {
  return c::init<c::Wrapped<dsp::BandFilter, wbs_filter_config, wbs_block_event>>(state, config, callback, context);
}

wbs_status wbs_filter_push(wbs_filter_state* state, const float* signal, size_t count) {
  return c::push<c::Wrapped<dsp::BandFilter, wbs_filter_config, wbs_block_event>>(
      state, count, [&](const auto&) { return signal != nullptr; },
      [&](auto& it) { it.core.push(signal, count, it.sink(it.callback)); });
}

wbs_status wbs_filter_flush(wbs_filter_state* state) {
  return c::flush<c::Wrapped<dsp::BandFilter, wbs_filter_config, wbs_block_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}
