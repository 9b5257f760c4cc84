#include "wbs/link/settings.hpp"

#include "wbs/bp/cuffless.hpp"
#include "wbs/care/cuff_schedule.hpp"
#include "wbs/care/duty_schedule.hpp"
#include "wbs/motion/accelerometer.hpp"
#include "wbs/ppg/oximeter.hpp"

namespace wbs::link {
namespace {

// The upright direction is a reading of gravity, in g.
constexpr float kLeastUprightG = 0.5F;
constexpr float kMostUprightG = 1.5F;

}  // namespace

Setting first_refused(const Settings& settings) {
  if (care::DutySchedule().configure(settings.duty) != Status::kOk) return Setting::kDuty;
  if (care::CuffSchedule().configure({settings.cuff_interval_seconds}) != Status::kOk)
    return Setting::kCuffIntervalSeconds;
  if (care::check_limits(settings.limits) != Status::kOk) return Setting::kLimits;
  if (check(settings.alarm_limits) != Status::kOk) return Setting::kAlarmLimits;
  const float gravity = motion::magnitude(settings.upright);
  if (has_upright(settings) && !(gravity >= kLeastUprightG && gravity <= kMostUprightG)) return Setting::kUpright;
  if (has_cuffless(settings) && bp::CufflessEstimator().configure(settings.cuffless) != Status::kOk) {
    return Setting::kCuffless;
  }
  return ppg::is_spo2_curve(settings.spo2_curve) ? Setting::kNone : Setting::kSpo2Curve;
}

}  // namespace wbs::link
