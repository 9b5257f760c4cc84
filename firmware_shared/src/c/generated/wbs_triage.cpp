// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/care/triage.hpp"

using namespace wbs;

wbs_status wbs_triage_init(wbs_triage_state* state, const wbs_triage_config* config, wbs_triage_callback callback,
                           void* context) {
  return c::init<c::Wrapped<care::Triage, wbs_triage_config, wbs_triage_event>>(state, config, callback, context);
}

wbs_status wbs_triage_push(wbs_triage_state* state, const wbs_triage_input* inputs, size_t count) {
  return c::push_each<c::Wrapped<care::Triage, wbs_triage_config, wbs_triage_event>, care::TriageInput>(state, inputs,
                                                                                                        count);
}

wbs_status wbs_triage_flush(wbs_triage_state* state) {
  return c::flush<c::Wrapped<care::Triage, wbs_triage_config, wbs_triage_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}

wbs_status wbs_triage_set_limits(wbs_triage_state* state, const wbs_zones_limits* given) {
  return c::update<c::Wrapped<care::Triage, wbs_triage_config, wbs_triage_event>>(state, given,
                                                                                  &care::Triage::set_limits);
}
