// All that can be set on a device. The cuff's safety limits are constants of its controller, and are not here.
#pragma once

#include <array>
#include <cstdint>

#include "wbs/bp/cuffless.hpp"
#include "wbs/care/alarm.hpp"
#include "wbs/care/assessor.hpp"
#include "wbs/care/duty_schedule.hpp"

namespace wbs::link {

// Every device keeps them all, and uses those that concern it.
struct Settings {
  care::DutyConfig duty;                       // the wrist unit's schedule
  std::uint32_t cuff_interval_seconds = 1800;  // the cuff's, as in care::CuffScheduleConfig
  care::Limits limits;
  care::LimitChoice limit_choice = care::LimitChoice::kByActivity;
  care::AlarmLimits alarm_limits;
  std::array<float, 3> upright{};  // g while standing; all 0 until calibrated
  bp::CufflessProfile cuffless;    // its delay is 0 until calibrated
  std::array<float, 4> spo2_curve{110.0F, -25.0F, 0.0F, 0.0F};
  bool streaming = true;  // raw samples and beats

  [[nodiscard]] bool has_upright() const { return upright[0] != 0.0F || upright[1] != 0.0F || upright[2] != 0.0F; }
  [[nodiscard]] bool has_cuffless() const { return cuffless.delay != 0.0F; }
};

// The members above, in order.
enum class Setting : std::uint8_t {
  kDuty,
  kCuffInterval,
  kLimits,
  kLimitChoice,
  kAlarmLimits,
  kUpright,
  kCuffless,
  kSpo2Curve,
  kStreaming,
  kNone,
};
inline constexpr std::size_t kSettingCount = 9;

// The first that its stage would refuse, or kNone. An upright must be from 0.5 to 1.5 g long.
Setting first_refused(const Settings& settings);

}  // namespace wbs::link
