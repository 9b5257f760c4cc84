// The zones of Anliker et al. 2004, Table I, and the WHO class of a blood pressure.
//
// The paper's ranges leave gaps between whole numbers. Here eight edges bound seven contiguous zones, and a value on an
// edge belongs to the zone nearer to normal. The paper calls a value beyond the table an error; here it is high risk.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/care/generated/care.hpp"
#include "wbs/dsp/status.hpp"

namespace wbs::care {

inline constexpr std::size_t kParameterCount = count_of<Parameter>();

// The levels of the zones above normal. Those below have the opposite sign.
inline constexpr int kDeviantLevel = 1;
inline constexpr int kRiskLevel = 2;
inline constexpr int kHighRiskLevel = 3;

// From -3 for kL3 to 3 for kH3, and 0 without a value.
constexpr int level_of(Zone zone) { return zone > Zone::kH3 ? 0 : static_cast<int>(zone) - kHighRiskLevel; }
constexpr int severity_of(Zone zone) { return level_of(zone) < 0 ? -level_of(zone) : level_of(zone); }

// Zone z lies from edge z to edge z + 1. Two equal edges leave a zone out.
using ZoneEdges = std::array<float, 8>;
using LimitSet = std::array<ZoneEdges, kParameterCount>;

// kBadParameter unless every row ascends from 0 or more to its kHighestEdge or less, and has a normal zone.
Status check_limits(const Limits& limits);

// kError unless the value is a positive number.
Zone zone_of(const ZoneEdges& edges, float value);

constexpr bool beyond_table(const ZoneEdges& edges, float value) { return value < edges[0] || value > edges[7]; }

// Normal below 130/85 mmHg and hypertension from 140/90; the higher class of the two numbers wins. kNone unless both
// are positive numbers.
WhoClass who_class(float systolic, float diastolic);

}  // namespace wbs::care
