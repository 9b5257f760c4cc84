#include "wbs/care/cuff_schedule.hpp"

namespace wbs::care {
namespace {

constexpr std::uint32_t kShortestCuffIntervalSeconds = 300;

// A due measurement waits for rest for a part of the interval, and the time that it takes to count as rested.
constexpr Milliseconds kPostponementDivisor = 3;
constexpr std::uint32_t kRestSeconds = 180;

}  // namespace

Status CuffSchedule::configure(const CuffScheduleConfig& config) {
  constexpr Milliseconds kFarthest = 1'000'000'000'000'000'000;
  if ((config.interval_seconds != 0 && !setting_within(config.interval_seconds, kShortestCuffIntervalSeconds)) ||
      config.first_due.sample < -kFarthest || config.first_due.sample > kFarthest) {
    return Status::kBadParameter;
  }
  interval_ = from_seconds(config.interval_seconds);
  due_ = config.first_due.sample;
  missed_ = 0;
  return Status::kOk;
}

void CuffSchedule::push(const CuffScheduleInput& input, Sink<CuffStep> sink) {
  const Milliseconds now = input.time.sample;
  const CuffRecord record = input.finished && measuring_ ? finish(now, input.systolic, input.diastolic) : CuffRecord{};
  if (input.by_hand) start_by_hand();
  const CuffPhase phase = step(now, input.wearer);
  sink({phase, {due_}, missed_, record});
}

CuffPhase CuffSchedule::step(Milliseconds now, CuffWearer wearer) {
  if (measuring_) {
    moved_ = moved_ || wearer.moving;
    lay_ = lay_ || wearer.lying;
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
  if (now < ready_ ||
      !(by_hand_ || rested || now - due_ >= interval_ / kPostponementDivisor + from_seconds(kRestSeconds))) {
    return CuffPhase::kWaiting;
  }
  started_ = now;
  moved_ = !rested;
  lay_ = wearer.lying;
  manual_ = by_hand_;
  if (due) due_ += interval_;
  by_hand_ = false;
  measuring_ = true;
  return CuffPhase::kStart;
}

CuffRecord CuffSchedule::finish(Milliseconds now, float systolic, float diastolic) {
  measuring_ = false;
  ready_ = now + kPause;
  CuffRecord record{{started_}, math::kNan, math::kNan, who_class(systolic, diastolic), moved_, lay_, manual_};
  if (record.who_class != WhoClass::kNone) {
    record.systolic = systolic;
    record.diastolic = diastolic;
  }
  return record;
}

}  // namespace wbs::care
