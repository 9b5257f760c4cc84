// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/bp/cuffless.hpp"

using namespace wbs;

wbs_status wbs_cuffless_init(wbs_cuffless_state* state, const wbs_cuffless_config* config,
                             wbs_cuffless_callback callback, void* context) {
  return c::init<c::Wrapped<bp::CufflessEstimator, wbs_cuffless_config, wbs_cuffless_event>>(state, config, callback,
                                                                                             context);
}

wbs_status wbs_cuffless_push(wbs_cuffless_state* state, const wbs_transit_event* windows, size_t count) {
  return c::push_each<c::Wrapped<bp::CufflessEstimator, wbs_cuffless_config, wbs_cuffless_event>, bp::Transit>(
      state, windows, count);
}

wbs_status wbs_cuffless_flush(wbs_cuffless_state* state) {
  return c::flush<c::Wrapped<bp::CufflessEstimator, wbs_cuffless_config, wbs_cuffless_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}
