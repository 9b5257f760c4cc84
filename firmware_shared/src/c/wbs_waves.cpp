#include "convert.hpp"
#include "wbs/ecg/beat_detector.hpp"
#include "wbs/ecg/delineator.hpp"

using namespace wbs;

namespace {

struct WavesStage : c::Stage<ecg::Delineator, wbs_waves_event> {
  ecg::BeatDetector detector;

  [[nodiscard]] auto on_waves() const {
    return [this](const ecg::Waves& waves) {
      const float qtc = ecg::corrected_qt(waves.qt(), waves.beat.interval);
      send({c::to_c(waves.beat), waves.qrs_onset, waves.qrs_offset, waves.t_end, qtc, waves.quality});
    };
  }

  auto on_beat() {
    return [this](const ecg::Beat& beat) { core.add(beat, on_waves()); };
  }
};

}  // namespace

wbs_status wbs_waves_init(wbs_waves_state* state, const wbs_waves_config* config, wbs_waves_callback callback,
                          void* context) {
  return c::init<WavesStage>(state, config, callback, context, [&](WavesStage& stage) {
    const Status status = stage.detector.configure(config->rate_hz);
    return status == Status::kOk ? stage.core.configure({config->rate_hz}) : status;
  });
}

wbs_status wbs_waves_push(wbs_waves_state* state, const float* ecg, size_t count) {
  return c::push<WavesStage>(state, count, ecg != nullptr, [&](WavesStage& stage) {
    const std::size_t block = stage.core.longest_block();
    for (std::size_t first = 0; first < count; first += block) {
      const std::size_t taken = count - first < block ? count - first : block;
      stage.core.push(ecg + first, taken, stage.on_waves());
      stage.detector.push(ecg + first, taken, stage.on_beat());
    }
  });
}

wbs_status wbs_waves_flush(wbs_waves_state* state) {
  return c::flush<WavesStage>(state, [](WavesStage& stage) {
    stage.detector.flush(stage.on_beat());
    stage.core.flush(stage.on_waves());
  });
}
