#include "wbs/care/alarm.hpp"

namespace wbs::care {
namespace {

bool within(float value, float lowest, float highest) { return value >= lowest && value <= highest; }

}  // namespace

bool are_valid(const AlarmLimits& limits) {
  return within(limits.asystole_seconds, 2.0F, 10.0F) && within(limits.bradycardia_bpm, 20.0F, 100.0F) &&
         limits.tachycardia_bpm > limits.bradycardia_bpm && limits.tachycardia_bpm <= 250.0F &&
         within(limits.exercise_bpm, 0.0F, 300.0F) && within(limits.recovery_seconds, 0.0F, 3600.0F) &&
         within(limits.spo2_percent, 50.0F, 98.0F) && within(limits.spo2_seconds, 0.0F, 600.0F) &&
         within(limits.stillness_seconds, 1.0F, 600.0F);
}

}  // namespace wbs::care
