#include "convert.hpp"
#include "wbs/ppg/oximeter.hpp"

using namespace wbs;

namespace {

using Spo2Stage = c::Stage<ppg::Oximeter, wbs_spo2_event>;

}  // namespace

wbs_status wbs_spo2_init(wbs_spo2_state* state, const wbs_spo2_config* config, wbs_spo2_callback callback,
                         void* context) {
  return c::init<Spo2Stage>(state, config, callback, context, [&](Spo2Stage& stage) {
    return stage.core.configure({config->rate_hz, c::curve_from(config->curve)});
  });
}

wbs_status wbs_spo2_push(wbs_spo2_state* state, const float* red, const float* infrared, size_t count) {
  return c::push<Spo2Stage>(state, count, red != nullptr && infrared != nullptr,
                            [&](Spo2Stage& stage) { stage.core.push(red, infrared, count, c::sink_of(stage)); });
}

wbs_status wbs_spo2_flush(wbs_spo2_state* state) { return c::flush<Spo2Stage>(state); }
