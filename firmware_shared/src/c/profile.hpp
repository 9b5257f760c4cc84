// A calibration for cuffless pressure, from C's form to the core's.
#pragma once

#include "state.hpp"
#include "wbs/bp/cuffless.hpp"
#include "wbs/c/bp.h"

namespace wbs::c {

static_assert(same(WBS_MODEL_PTT, bp::CufflessModel::kPtt) && same(WBS_MODEL_PAT, bp::CufflessModel::kPat) &&
              same(WBS_MODEL_LN_PTT, bp::CufflessModel::kLogPtt) &&
              same(WBS_MODEL_LN_PAT, bp::CufflessModel::kLogPat) &&
              same(WBS_MODEL_LN_PTT_SA, bp::CufflessModel::kLogPttSa));

inline bp::CufflessProfile profile_from(const wbs_cuffless_config& config) {
  const auto equation = [](const wbs_cuffless_equation& given) {
    return bp::CufflessEquation{given.mmhg, given.per_delay, given.per_sa};
  };
  const auto range = [](const wbs_cuffless_range& given) { return bp::CalibratedRange{given.lowest, given.highest}; };
  return {enum_from<bp::CufflessModel>(config.model),
          config.delay,
          config.sa,
          equation(config.systolic),
          equation(config.diastolic),
          equation(config.pulse_pressure),
          range(config.systolic_range),
          range(config.diastolic_range)};
}

}  // namespace wbs::c
