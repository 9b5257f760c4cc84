#include "profile.hpp"

using namespace wbs;

namespace {

using CufflessStage = c::Stage<bp::CufflessEstimator, wbs_cuffless_event>;

}  // namespace

wbs_status wbs_cuffless_init(wbs_cuffless_state* state, const wbs_cuffless_config* config,
                             wbs_cuffless_callback callback, void* context) {
  return c::init<CufflessStage>(state, config, callback, context,
                                [&](CufflessStage& stage) { return stage.core.configure(c::profile_from(*config)); });
}

wbs_status wbs_cuffless_push(wbs_cuffless_state* state, const wbs_transit_event* windows, size_t count) {
  return c::push<CufflessStage>(state, count, windows != nullptr, [&](CufflessStage& stage) {
    for (std::size_t i = 0; i < count; ++i) {
      const wbs_transit_event& window = windows[i];
      const bp::CufflessPressure found = stage.core.estimate(window.pat, window.ptt, window.sa, window.quality);
      stage.send({window.start, window.end, found.systolic, found.diastolic, found.pulse_pressure, found.quality,
                  found.outside});
    }
  });
}

wbs_status wbs_cuffless_flush(wbs_cuffless_state* state) { return c::flush<CufflessStage>(state); }
