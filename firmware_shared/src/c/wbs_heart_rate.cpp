#include "state.hpp"
#include "wbs/c/ppg.h"
#include "wbs/ppg/heart_rate.hpp"

using namespace wbs;

namespace {

struct HeartRateStage : c::Stage<ppg::HeartRateTracker, wbs_heart_rate_event> {
  float rate_hz = 0.0F;
  bool has_motion = false;
};

auto sink_of(const HeartRateStage& stage) {
  return [&stage](const ppg::HeartRate& window) {
    stage.send({c::at_second(window.end_seconds - ppg::HeartRate::kWindowSeconds, stage.rate_hz),
                c::at_second(window.end_seconds, stage.rate_hz), window.bpm, window.quality});
  };
}

}  // namespace

wbs_status wbs_heart_rate_init(wbs_heart_rate_state* state, const wbs_heart_rate_config* config,
                               wbs_heart_rate_callback callback, void* context) {
  return c::init<HeartRateStage>(state, config, callback, context, [&](HeartRateStage& stage) {
    stage.rate_hz = config->rate_hz;
    stage.has_motion = config->motion_channels > 0;
    return stage.core.configure(
        {config->rate_hz, c::or_default<std::size_t>(config->ppg_channels, 1), config->motion_channels});
  });
}

wbs_status wbs_heart_rate_push(wbs_heart_rate_state* state, const float* ppg, const float* motion, size_t count) {
  const auto* configured = c::peek<HeartRateStage>(state);
  const bool needs_motion = configured != nullptr && configured->has_motion;
  return c::push<HeartRateStage>(state, count, ppg != nullptr && (motion != nullptr || !needs_motion),
                                 [&](HeartRateStage& stage) { stage.core.push(ppg, motion, count, sink_of(stage)); });
}

wbs_status wbs_heart_rate_flush(wbs_heart_rate_state* state) {
  return c::flush<HeartRateStage>(state, [](HeartRateStage& stage) { stage.core.flush(sink_of(stage)); });
}
