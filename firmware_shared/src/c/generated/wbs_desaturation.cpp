// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/ppg/desaturation.hpp"

using namespace wbs;

wbs_status wbs_desaturation_init(wbs_desaturation_state* state, const wbs_desaturation_config* config,
                                 wbs_desaturation_callback callback, void* context) {
  return c::init<c::Wrapped<ppg::DesaturationDetector, wbs_desaturation_config, wbs_desaturation_event>>(
      state, config, callback, context);
}

wbs_status wbs_desaturation_push(wbs_desaturation_state* state, const wbs_spo2_reading* readings, size_t count) {
  return c::push_each<c::Wrapped<ppg::DesaturationDetector, wbs_desaturation_config, wbs_desaturation_event>,
                      ppg::Spo2Reading>(state, readings, count);
}

wbs_status wbs_desaturation_flush(wbs_desaturation_state* state) {
  return c::flush<c::Wrapped<ppg::DesaturationDetector, wbs_desaturation_config, wbs_desaturation_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}

wbs_desaturation_sums wbs_desaturation_totals(const wbs_desaturation_state* state) {
  wbs_desaturation_sums out{};
  if (const auto* it =
          c::peek<c::Wrapped<ppg::DesaturationDetector, wbs_desaturation_config, wbs_desaturation_event>>(state))
    c::copy(it->core.totals(), out);
  return out;
}
