// What the parts of the alarm logic share.
#pragma once

#include <cstddef>
#include <cstdint>

#include "wbs/care/generated/alarms.hpp"

namespace wbs::care {

inline constexpr std::size_t kAlarmKinds = count_of<AlarmKind>();

// A microcontroller has no room for more than its C interface takes.
inline constexpr std::size_t kLeadCapacity = kMaxRateHz > 1000 ? ecg::kMostLeads : kMaxAlarmLeads;

enum class SensorState : std::uint8_t {
  kOff,  // not fitted, or switched off on purpose: no lost signal
  kOn,
  kLost,  // should be measuring, but is flat or missing
};

}  // namespace wbs::care
