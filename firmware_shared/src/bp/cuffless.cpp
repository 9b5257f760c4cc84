#include "wbs/bp/cuffless.hpp"

#include "wbs/dsp/math.hpp"

namespace wbs::bp {
namespace {

constexpr float kLowestEstimate = 20.0F;  // mmHg
constexpr float kHighestEstimate = 300.0F;
constexpr float kNarrowestEstimate = 5.0F;

bool is_positive(float x) { return x > 0.0F && math::is_sample(x); }

bool is_usable(const CufflessEquation& equation) {
  return is_positive(equation.mmhg) && math::is_sample(equation.per_delay) && math::is_sample(equation.per_sa);
}

bool is_usable(const CalibratedRange& range) {
  return is_positive(range.lowest) && is_positive(range.highest) && range.lowest <= range.highest;
}

bool is_beyond(float pressure, const CalibratedRange& range, float margin) {
  return pressure < range.lowest - margin || pressure > range.highest + margin;
}

}  // namespace

Status CufflessEstimator::configure(const CufflessProfile& profile) {
  profile_ = {};
  const bool amplitude_usable = is_positive(profile.sa) && is_usable(profile.pulse_pressure);
  if (profile.model > CufflessModel::kLnPttSa || (profile.model == CufflessModel::kLnPttSa && !amplitude_usable) ||
      !is_positive(profile.delay) || !is_usable(profile.systolic) || !is_usable(profile.diastolic) ||
      !is_usable(profile.systolic_range) || !is_usable(profile.diastolic_range)) {
    return Status::kBadParameter;
  }
  profile_ = profile;
  return Status::kOk;
}

CufflessPressure CufflessEstimator::estimate(const Transit& window) const {
  CufflessPressure found{window.start, window.end};
  const CufflessModel model = profile_.model;
  const bool uses_sa = model == CufflessModel::kLnPttSa;
  const bool linear = model == CufflessModel::kPtt || model == CufflessModel::kPat;
  const float delay = model == CufflessModel::kPat || model == CufflessModel::kLnPat ? window.pat : window.ptt;
  const bool calibrated = profile_.delay > 0.0F;
  if (!calibrated || !(window.quality >= kTrusted) || !is_positive(delay) || (uses_sa && !is_positive(window.sa))) {
    return found;
  }

  const float delay_change = linear ? delay - profile_.delay : math::log(delay / profile_.delay);
  const float sa_change = uses_sa ? window.sa / profile_.sa - 1.0F : 0.0F;
  const auto solve = [&](const CufflessEquation& equation) {
    return equation.mmhg + equation.per_delay * delay_change + equation.per_sa * sa_change;
  };
  const float systolic = solve(profile_.systolic);
  const float diastolic = solve(profile_.diastolic);
  const bool possible =
      diastolic >= kLowestEstimate && systolic <= kHighestEstimate && systolic - diastolic >= kNarrowestEstimate;
  found.outside = true;
  if (!possible) return found;

  const float pulse_pressure = uses_sa ? solve(profile_.pulse_pressure) : math::kNan;
  found.outside = is_beyond(systolic, profile_.systolic_range, kSystolicMargin) ||
                  is_beyond(diastolic, profile_.diastolic_range, kDiastolicMargin);
  found.systolic = systolic;
  found.diastolic = diastolic;
  if (pulse_pressure >= kNarrowestEstimate) found.pulse_pressure = pulse_pressure;
  found.quality = window.quality;
  return found;
}

}  // namespace wbs::bp
