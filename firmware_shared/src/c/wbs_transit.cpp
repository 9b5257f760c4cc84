#include "convert.hpp"
#include "wbs/bp/transit_meter.hpp"
#include "wbs/c/bp.h"

using namespace wbs;

namespace {

// It is the sink of both windows and beats.
struct TransitStage : c::Stage<bp::TransitMeter, wbs_transit_event> {
  wbs_beat_callback on_beat = nullptr;
  float rate_hz = 0.0F;
  bool has_scg = false;

  void operator()(const bp::Transit& window) const {
    send({c::at_second(window.end_seconds - bp::Transit::kWindowSeconds, rate_hz),
          c::at_second(window.end_seconds, rate_hz), window.pat, window.pep, window.ptt, window.sa, window.quality,
          window.channel});
  }

  void operator()(const ecg::Beat& beat) const {
    const wbs_beat_event event = c::to_c(beat);
    if (on_beat != nullptr) on_beat(context, &event);
  }
};

}  // namespace

wbs_status wbs_transit_init(wbs_transit_state* state, const wbs_transit_config* config, wbs_transit_callback callback,
                            void* context) {
  return c::init<TransitStage>(state, config, callback, context, [&](TransitStage& stage) {
    stage.on_beat = config->on_beat;
    stage.rate_hz = config->rate_hz;
    stage.has_scg = config->has_scg;
    return stage.core.configure(
        {config->rate_hz, c::or_default<std::size_t>(config->ppg_channels, 1), config->has_scg});
  });
}

wbs_status wbs_transit_push(wbs_transit_state* state, const float* ecg, const float* ppg, const float* scg,
                            size_t count) {
  const auto* configured = c::peek<TransitStage>(state);
  const bool needs_scg = configured != nullptr && configured->has_scg;
  return c::push<TransitStage>(state, count, ecg != nullptr && ppg != nullptr && (scg != nullptr || !needs_scg),
                               [&](TransitStage& stage) { stage.core.push(ecg, ppg, scg, count, stage, stage); });
}

wbs_status wbs_transit_flush(wbs_transit_state* state) {
  return c::flush<TransitStage>(state, [](TransitStage& stage) { stage.core.flush(stage, stage); });
}
