#include "state.hpp"
#include "wbs/c/ecg.h"
#include "wbs/hrv/fibrillation.hpp"

using namespace wbs;

namespace {

using FibrillationStage = c::Stage<hrv::FibrillationDetector, wbs_fibrillation_event>;

auto sink_of(const FibrillationStage& stage) {
  return
      [&stage](const hrv::FibrillationEpisode& episode) { stage.send({c::to_c(episode.start), c::to_c(episode.end)}); };
}

}  // namespace

wbs_status wbs_fibrillation_init(wbs_fibrillation_state* state, const wbs_fibrillation_config* config,
                                 wbs_fibrillation_callback callback, void* context) {
  return c::init<FibrillationStage>(state, config, callback, context,
                                    [&](FibrillationStage& stage) { return stage.core.configure(config->rate_hz); });
}

wbs_status wbs_fibrillation_push(wbs_fibrillation_state* state, const wbs_beat_event* beats, size_t count) {
  return c::push<FibrillationStage>(state, count, beats != nullptr, [&](FibrillationStage& stage) {
    for (std::size_t i = 0; i < count; ++i) {
      const wbs_beat_event& beat = beats[i];
      stage.core.push({beat.time.sample, beat.time.fraction}, !math::is_finite(beat.interval),
                      beat.unusual ? 0.0F : beat.quality, sink_of(stage));
    }
  });
}

wbs_status wbs_fibrillation_flush(wbs_fibrillation_state* state) {
  return c::flush<FibrillationStage>(state, [](FibrillationStage& stage) { stage.core.flush(sink_of(stage)); });
}

bool wbs_fibrillation_active(const wbs_fibrillation_state* state) {
  const auto* stage = c::peek<FibrillationStage>(state);
  return stage != nullptr && stage->core.active();
}
