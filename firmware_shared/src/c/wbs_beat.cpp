#include "convert.hpp"
#include "wbs/ecg/beat_detector.hpp"

using namespace wbs;

namespace {

using BeatStage = c::Stage<ecg::BeatDetector, wbs_beat_event>;

}  // namespace

wbs_status wbs_beat_init(wbs_beat_state* state, const wbs_beat_config* config, wbs_beat_callback callback,
                         void* context) {
  return c::init<BeatStage>(state, config, callback, context,
                            [&](BeatStage& stage) { return stage.core.configure(config->rate_hz); });
}

wbs_status wbs_beat_push(wbs_beat_state* state, const float* ecg, size_t count) {
  return c::push<BeatStage>(state, count, ecg != nullptr,
                            [&](BeatStage& stage) { stage.core.push(ecg, count, c::sink_of(stage)); });
}

wbs_status wbs_beat_flush(wbs_beat_state* state) {
  return c::flush<BeatStage>(state, [](BeatStage& stage) { stage.core.flush(c::sink_of(stage)); });
}
