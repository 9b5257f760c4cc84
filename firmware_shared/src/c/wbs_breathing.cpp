#include "state.hpp"
#include "wbs/c/ppg.h"
#include "wbs/ppg/breathing.hpp"

using namespace wbs;

namespace {

struct BreathingStage : c::Stage<ppg::BreathingMonitor, wbs_breathing_event> {
  ppg::PulseDetector detector;
  wbs_pause_callback on_pause = nullptr;
  std::int64_t samples = 0;

  // The stage is the sink of both rates and pauses.
  [[nodiscard]] ppg::BreathingMonitor::Sinks sinks() const { return {*this, *this}; }

  auto on_pulse() {
    return [this](const ppg::Pulse& pulse) { core.push(pulse, sinks()); };
  }

  void operator()(const ppg::BreathingRate& rate) const {
    send({c::at_sample(rate.start), c::at_sample(rate.end), rate.per_min, rate.quality});
  }

  void operator()(const ppg::BreathingPause& pause) const {
    const wbs_pause_event event{c::at_sample(pause.start), c::at_sample(pause.end)};
    if (on_pause != nullptr) on_pause(context, &event);
  }
};

}  // namespace

wbs_status wbs_breathing_init(wbs_breathing_state* state, const wbs_breathing_config* config,
                              wbs_breathing_callback callback, void* context) {
  return c::init<BreathingStage>(state, config, callback, context, [&](BreathingStage& stage) {
    stage.on_pause = config->on_pause;
    const Status status = stage.detector.configure({config->rate_hz, c::enum_from<ppg::Polarity>(config->polarity)});
    return status == Status::kOk ? stage.core.configure({config->rate_hz}) : status;
  });
}

wbs_status wbs_breathing_push(wbs_breathing_state* state, const float* ppg, size_t count) {
  return c::push<BreathingStage>(state, count, ppg != nullptr, [&](BreathingStage& stage) {
    stage.detector.push(ppg, count, stage.on_pulse());
    stage.samples += static_cast<std::int64_t>(count);
    stage.core.advance(stage.samples, stage.sinks());
  });
}

wbs_status wbs_breathing_flush(wbs_breathing_state* state) {
  return c::flush<BreathingStage>(state, [](BreathingStage& stage) {
    stage.detector.flush(stage.on_pulse());
    stage.core.flush(stage.samples, stage.sinks());
  });
}

bool wbs_breathing_paused(const wbs_breathing_state* state) {
  const auto* stage = c::peek<BreathingStage>(state);
  return stage != nullptr && stage->core.paused();
}
