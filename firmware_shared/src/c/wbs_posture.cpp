#include "state.hpp"
#include "wbs/c/motion.h"
#include "wbs/motion/posture.hpp"

using namespace wbs;

namespace {

using PostureStage = c::Stage<motion::PostureDetector, wbs_posture_event>;

auto sink_of(const PostureStage& stage) {
  return [&stage](const motion::Posture& window) {
    stage.send({c::at_sample(window.start), c::at_sample(window.end), window.vertical, window.upright, window.lying});
  };
}

}  // namespace

wbs_status wbs_posture_init(wbs_posture_state* state, const wbs_posture_config* config, wbs_posture_callback callback,
                            void* context) {
  return c::init<PostureStage>(state, config, callback, context, [&](PostureStage& stage) {
    const motion::Acceleration upright{config->upright[0], config->upright[1], config->upright[2]};
    return stage.core.configure({config->rate_hz, c::or_default<std::size_t>(config->axes, 3), upright});
  });
}

wbs_status wbs_posture_push(wbs_posture_state* state, const float* acc, size_t count) {
  return c::push<PostureStage>(state, count, acc != nullptr,
                               [&](PostureStage& stage) { stage.core.push(acc, count, sink_of(stage)); });
}

wbs_status wbs_posture_flush(wbs_posture_state* state) { return c::flush<PostureStage>(state); }
