#include "convert.hpp"
#include "wbs/bp/oscillometer.hpp"
#include "wbs/c/bp.h"

using namespace wbs;

namespace {

static_assert(c::same(WBS_FAILURE_NONE, bp::CuffFailure::kNone) &&
              c::same(WBS_FAILURE_NO_DEFLATION, bp::CuffFailure::kNoDeflation) &&
              c::same(WBS_FAILURE_UNDERINFLATED, bp::CuffFailure::kUnderinflated) &&
              c::same(WBS_FAILURE_TOO_FAST, bp::CuffFailure::kTooFast) &&
              c::same(WBS_FAILURE_MOTION, bp::CuffFailure::kMotion) &&
              c::same(WBS_FAILURE_NO_OSCILLATION, bp::CuffFailure::kNoOscillation) &&
              c::same(WBS_FAILURE_INCOMPLETE, bp::CuffFailure::kIncomplete));

using OscillometerStage = c::Stage<bp::Oscillometer, wbs_oscillometer_event>;

auto sink_of(const OscillometerStage& stage) {
  return [&stage](const bp::CuffReading& reading) {
    const bp::CuffEstimate& found = reading.estimate;
    stage.send({c::to_c(reading.start), c::to_c(reading.end), static_cast<wbs_oscillometer_failure>(found.failure),
                found.systolic, found.diastolic, found.mean, found.pulse, found.quality, found.irregular});
  };
}

}  // namespace

wbs_status wbs_oscillometer_init(wbs_oscillometer_state* state, const wbs_oscillometer_config* config,
                                 wbs_oscillometer_callback callback, void* context) {
  return c::init<OscillometerStage>(state, config, callback, context, [&](OscillometerStage& stage) {
    return stage.core.configure(config->rate_hz, c::ratios_from(config->systolic_ratio, config->diastolic_ratio));
  });
}

wbs_status wbs_oscillometer_push(wbs_oscillometer_state* state, const float* cuff, size_t count) {
  return c::push<OscillometerStage>(state, count, cuff != nullptr,
                                    [&](OscillometerStage& stage) { stage.core.push(cuff, count, sink_of(stage)); });
}

wbs_status wbs_oscillometer_flush(wbs_oscillometer_state* state) {
  return c::flush<OscillometerStage>(state, [](OscillometerStage& stage) { stage.core.flush(sink_of(stage)); });
}

bool wbs_oscillometer_diastolic_passed(const wbs_oscillometer_state* state) {
  const auto* stage = c::peek<OscillometerStage>(state);
  return stage != nullptr && stage->core.so_far().diastolic_passed;
}
