#include "wbs/care/zones.hpp"

#include "wbs/dsp/math.hpp"

namespace wbs::care {
namespace {

// The WHO classes begin at these pressures, in mmHg.
constexpr float kHighSystolic = 130.0F;
constexpr float kHighDiastolic = 85.0F;
constexpr float kHypertensiveSystolic = 140.0F;
constexpr float kHypertensiveDiastolic = 90.0F;

// Indices of the edges of the normal zone.
constexpr std::size_t kLowNormalEdge = 3;
constexpr std::size_t kHighNormalEdge = 4;
constexpr std::size_t kHighRiskEdge = 6;  // and of the one at which the highest zone begins

bool edges_in_order(const ZoneEdges& edges, float highest) {
  float below = 0.0F;
  for (const float edge : edges) {
    if (!(edge >= below)) return false;
    below = edge;
  }
  return below <= highest && edges[kLowNormalEdge] < edges[kHighNormalEdge];
}

bool is_vital_value(float value) { return value > 0.0F && math::is_sample(value); }

}  // namespace

Status check_limits(const Limits& limits) {
  for (std::size_t p = 0; p < kParameterCount; ++p) {
    if (!edges_in_order(limits.resting[p], kHighestEdge[p]) || !edges_in_order(limits.aerobic[p], kHighestEdge[p])) {
      return Status::kBadParameter;
    }
  }
  return Status::kOk;
}

Zone zone_of(const ZoneEdges& edges, float value) {
  if (!is_vital_value(value)) return Zone::kError;
  std::size_t zone = 0;
  for (std::size_t low = 1; low <= kLowNormalEdge; ++low) zone += value >= edges[low] ? 1U : 0U;
  for (std::size_t high = kHighNormalEdge; high <= kHighRiskEdge; ++high) zone += value > edges[high] ? 1U : 0U;
  return static_cast<Zone>(zone);
}

WhoClass who_class(float systolic, float diastolic) {
  if (!is_vital_value(systolic) || !is_vital_value(diastolic)) return WhoClass::kNone;
  if (systolic >= kHypertensiveSystolic || diastolic >= kHypertensiveDiastolic) return WhoClass::kHypertension;
  return systolic >= kHighSystolic || diastolic >= kHighDiastolic ? WhoClass::kHigh : WhoClass::kNormal;
}

}  // namespace wbs::care
