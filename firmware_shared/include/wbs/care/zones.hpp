// The zones of Anliker et al. 2004, Table I, and the WHO class of a blood pressure.
//
// The paper's ranges leave gaps between whole numbers. Here eight edges bound seven contiguous zones, and a value on an
// edge belongs to the zone nearer to normal. The paper calls a value beyond the table an error; here it is high risk.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/status.hpp"

namespace wbs::care {

// In mmHg, mmHg, percent, beats a minute and seconds.
enum class Parameter : std::uint8_t { kSystolic, kDiastolic, kSpo2, kPulse, kQrs };
inline constexpr std::size_t kParameterCount = 5;

// 1 is deviant, 2 risk and 3 high risk. kError is a measurement that cannot be trusted, and kNone no measurement.
enum class Zone : std::uint8_t { kL3, kL2, kL1, kNormal, kH1, kH2, kH3, kError, kNone };

// From -3 for kL3 to 3 for kH3, and 0 without a value.
constexpr int level_of(Zone zone) { return zone > Zone::kH3 ? 0 : static_cast<int>(zone) - 3; }
constexpr int severity_of(Zone zone) { return level_of(zone) < 0 ? -level_of(zone) : level_of(zone); }

// Zone z lies from edge z to edge z + 1. Two equal edges leave a zone out.
using ZoneEdges = std::array<float, 8>;
using LimitSet = std::array<ZoneEdges, kParameterCount>;

struct Limits {
  LimitSet resting{{
      {50, 60, 80, 100, 130, 160, 200, 300},
      {40, 45, 50, 60, 85, 90, 110, 140},
      {65, 80, 92, 95, 100, 100, 100, 100},
      {40, 45, 50, 60, 100, 120, 180, 250},
      {0.01F, 0.04F, 0.04F, 0.04F, 0.12F, 0.12F, 0.12F, 0.35F},
  }};
  // The paper gives none. These are ours, for moderate exercise.
  LimitSet aerobic{{
      {50, 70, 90, 100, 180, 200, 220, 300},
      {40, 45, 50, 60, 95, 105, 115, 140},
      {65, 80, 90, 93, 100, 100, 100, 100},
      {40, 45, 50, 60, 150, 170, 190, 250},
      {0.01F, 0.04F, 0.04F, 0.04F, 0.12F, 0.12F, 0.12F, 0.35F},
  }};
};

// No edge may lie above these, which catches a limit in the wrong unit.
inline constexpr std::array<float, kParameterCount> kHighestEdge{400, 400, 100, 400, 1};

// kBadParameter unless every row ascends from 0 or more to its kHighestEdge or less, and has a normal zone.
Status check_limits(const Limits& limits);

// kError unless the value is a positive number.
Zone zone_of(const ZoneEdges& edges, float value);

constexpr bool beyond_table(const ZoneEdges& edges, float value) { return value < edges[0] || value > edges[7]; }

enum class WhoClass : std::uint8_t { kNormal, kHigh, kHypertension, kNone };

// Normal below 130/85 mmHg and hypertension from 140/90; the higher class of the two numbers wins. kNone unless both
// are positive numbers.
WhoClass who_class(float systolic, float diastolic);

}  // namespace wbs::care
