#include "convert.hpp"
#include "wbs/motion/activity.hpp"

using namespace wbs;

namespace {

using ActivityStage = c::Stage<motion::ActivityMeter, wbs_activity_event>;

}  // namespace

wbs_status wbs_activity_init(wbs_activity_state* state, const wbs_activity_config* config,
                             wbs_activity_callback callback, void* context) {
  return c::init<ActivityStage>(state, config, callback, context, [&](ActivityStage& stage) {
    return stage.core.configure({config->rate_hz, c::or_default<std::size_t>(config->axes, 3)});
  });
}

wbs_status wbs_activity_push(wbs_activity_state* state, const float* acc, size_t count) {
  return c::push<ActivityStage>(state, count, acc != nullptr,
                                [&](ActivityStage& stage) { stage.core.push(acc, count, c::sink_of(stage)); });
}

wbs_status wbs_activity_flush(wbs_activity_state* state) { return c::flush<ActivityStage>(state); }
