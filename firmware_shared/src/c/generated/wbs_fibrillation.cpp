// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/hrv/fibrillation.hpp"

using namespace wbs;

wbs_status wbs_fibrillation_init(wbs_fibrillation_state* state, const wbs_fibrillation_config* config,
                                 wbs_fibrillation_callback callback, void* context) {
  return c::init<c::Wrapped<hrv::FibrillationDetector, wbs_fibrillation_config, wbs_fibrillation_event>>(
      state, config, callback, context);
}

wbs_status wbs_fibrillation_push(wbs_fibrillation_state* state, const wbs_beat_event* beats, size_t count) {
  return c::push_each<c::Wrapped<hrv::FibrillationDetector, wbs_fibrillation_config, wbs_fibrillation_event>,
                      ecg::Beat>(state, beats, count);
}

wbs_status wbs_fibrillation_flush(wbs_fibrillation_state* state) {
  return c::flush<c::Wrapped<hrv::FibrillationDetector, wbs_fibrillation_config, wbs_fibrillation_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}

bool wbs_fibrillation_active(const wbs_fibrillation_state* state) {
  bool out{};
  if (const auto* it =
          c::peek<c::Wrapped<hrv::FibrillationDetector, wbs_fibrillation_config, wbs_fibrillation_event>>(state))
    c::copy(it->core.active(), out);
  return out;
}
