#include "wbs/care/cuff_schedule.hpp"

namespace wbs::care {

Status CuffSchedule::configure(const CuffScheduleConfig& config) {
  constexpr Milliseconds kFarthest = 1'000'000'000'000'000'000;
  if ((config.interval_seconds != 0 && !setting_within(config.interval_seconds, 300)) ||
      config.first_due < -kFarthest || config.first_due > kFarthest) {
    return Status::kBadParameter;
  }
  interval_ = from_seconds(config.interval_seconds);
  due_ = config.first_due;
  missed_ = 0;
  return Status::kOk;
}

CuffPhase CuffSchedule::step(Milliseconds now, CuffWearer wearer) {
  if (measuring_) {
    record_.moving = record_.moving || wearer.moving;
    record_.lying = record_.lying || wearer.lying;
    return CuffPhase::kMeasuring;
  }
  const bool due = interval_ > 0 && now >= due_;
  if (!due && !by_hand_) return CuffPhase::kIdle;
  if (due) {
    const Milliseconds passed = (now - due_) / interval_;
    missed_ += static_cast<std::uint32_t>(passed);
    due_ += passed * interval_;
  }
  const bool rested = wearer.rested && !wearer.moving;
  if (now < ready_ || !(by_hand_ || rested || now - due_ >= interval_ / 3 + from_seconds(180))) {
    return CuffPhase::kWaiting;
  }
  record_ = {now, math::kNan, math::kNan, WhoClass::kNone, !rested, wearer.lying, by_hand_};
  if (due) due_ += interval_;
  by_hand_ = false;
  measuring_ = true;
  return CuffPhase::kStart;
}

CuffRecord CuffSchedule::finish(Milliseconds now, float systolic, float diastolic) {
  measuring_ = false;
  ready_ = now + kPause;
  CuffRecord record = record_;
  record.who = who_class(systolic, diastolic);
  if (record.who != WhoClass::kNone) {
    record.systolic = systolic;
    record.diastolic = diastolic;
  }
  return record;
}

}  // namespace wbs::care
