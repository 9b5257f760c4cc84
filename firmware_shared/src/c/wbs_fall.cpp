#include "convert.hpp"
#include "wbs/motion/falls.hpp"

using namespace wbs;

namespace {

using FallStage = c::Stage<motion::FallDetector, wbs_fall_event>;

}  // namespace

wbs_status wbs_fall_init(wbs_fall_state* state, const wbs_fall_config* config, wbs_fall_callback callback,
                         void* context) {
  return c::init<FallStage>(state, config, callback, context, [&](FallStage& stage) {
    return stage.core.configure({config->rate_hz, c::enum_from<motion::Site>(config->site)});
  });
}

wbs_status wbs_fall_push(wbs_fall_state* state, const float* acc, size_t count) {
  return c::push<FallStage>(state, count, acc != nullptr,
                            [&](FallStage& stage) { stage.core.push(acc, count, c::sink_of(stage)); });
}

wbs_status wbs_fall_flush(wbs_fall_state* state) {
  return c::flush<FallStage>(state, [](FallStage& stage) { stage.core.flush(c::sink_of(stage)); });
}
