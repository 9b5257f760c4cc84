#include "convert.hpp"
#include "wbs/ppg/pulse_detector.hpp"

using namespace wbs;

namespace {

using PulseStage = c::Stage<ppg::PulseDetector, wbs_pulse_event>;

}  // namespace

wbs_status wbs_pulse_init(wbs_pulse_state* state, const wbs_pulse_config* config, wbs_pulse_callback callback,
                          void* context) {
  return c::init<PulseStage>(state, config, callback, context, [&](PulseStage& stage) {
    return stage.core.configure({config->rate_hz, c::enum_from<ppg::Polarity>(config->polarity)});
  });
}

wbs_status wbs_pulse_push(wbs_pulse_state* state, const float* ppg, size_t count) {
  return c::push<PulseStage>(state, count, ppg != nullptr,
                             [&](PulseStage& stage) { stage.core.push(ppg, count, c::sink_of(stage)); });
}

wbs_status wbs_pulse_flush(wbs_pulse_state* state) {
  return c::flush<PulseStage>(state, [](PulseStage& stage) { stage.core.flush(c::sink_of(stage)); });
}
