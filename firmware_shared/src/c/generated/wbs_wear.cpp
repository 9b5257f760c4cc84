// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/motion/wear.hpp"

using namespace wbs;

wbs_status wbs_wear_init(wbs_wear_state* state, const wbs_wear_config* config, wbs_wear_callback callback,
                         void* context) {
  return c::init<c::Wrapped<motion::WearMonitor, wbs_wear_config, wbs_wear_event>>(state, config, callback, context);
}

wbs_status wbs_wear_push(wbs_wear_state* state, const wbs_wear_evidence* evidence, size_t count) {
  return c::push_each<c::Wrapped<motion::WearMonitor, wbs_wear_config, wbs_wear_event>, motion::WearEvidence>(
      state, evidence, count);
}

wbs_status wbs_wear_flush(wbs_wear_state* state) {
  return c::flush<c::Wrapped<motion::WearMonitor, wbs_wear_config, wbs_wear_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}
