// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"
#include "wbs/ecg/beat_classifier.hpp"

using namespace wbs;

wbs_status wbs_multilead_classifier_init(wbs_multilead_classifier_state* state, const wbs_classifier_config* config,
                                         wbs_classified_callback callback, void* context) {
  return c::init<c::Wrapped<ecg::MultileadClassifier, wbs_classifier_config, wbs_classified_event>>(state, config,
                                                                                                    callback, context);
}

wbs_status wbs_multilead_classifier_push(wbs_multilead_classifier_state* state, const float* ecg, size_t count) {
  return c::push<c::Wrapped<ecg::MultileadClassifier, wbs_classifier_config, wbs_classified_event>>(
      state, count, [&](const auto&) { return ecg != nullptr; },
      [&](auto& it) { it.core.push(ecg, count, it.sink(it.callback)); });
}

wbs_status wbs_multilead_classifier_flush(wbs_multilead_classifier_state* state) {
  return c::flush<c::Wrapped<ecg::MultileadClassifier, wbs_classifier_config, wbs_classified_event>>(
      state, [](auto& it) { it.core.flush(it.sink(it.callback)); });
}
