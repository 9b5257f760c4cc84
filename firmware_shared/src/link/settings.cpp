#include "wbs/link/settings.hpp"

#include "wbs/care/cuff_schedule.hpp"
#include "wbs/motion/accelerometer.hpp"
#include "wbs/ppg/oximeter.hpp"

namespace wbs::link {

Setting first_refused(const Settings& settings) {
  if (care::DutySchedule().configure(settings.duty) != Status::kOk) return Setting::kDuty;
  if (care::CuffSchedule().configure({settings.cuff_interval_seconds}) != Status::kOk) return Setting::kCuffInterval;
  if (care::check_limits(settings.limits) != Status::kOk) return Setting::kLimits;
  if (!care::are_valid(settings.alarm_limits)) return Setting::kAlarmLimits;
  const float gravity = motion::magnitude(settings.upright);
  if (settings.has_upright() && !(gravity >= 0.5F && gravity <= 1.5F)) return Setting::kUpright;
  if (settings.has_cuffless() && bp::CufflessEstimator().configure(settings.cuffless) != Status::kOk) {
    return Setting::kCuffless;
  }
  return ppg::is_spo2_curve(settings.spo2_curve) ? Setting::kNone : Setting::kSpo2Curve;
}

}  // namespace wbs::link
