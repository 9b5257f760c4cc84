// The places in LeadFeatures::values. Sizes, distances and intervals are natural logarithms of ratios.
#pragma once

#include <array>
#include <cstdint>

#include "wbs/ecg/generated/ecg.hpp"

namespace wbs::ecg::feature {

enum Index : std::uint8_t {
  // The beat against the lead's normal template.
  kQrsDistance,
  kQrsDistanceOverUsual,
  kQrsCorrelation,
  kSlopeCorrelation,
  kAmplitude,
  kWidthChange,
  kSpreadChange,
  kSkewChange,
  kTDistance,
  kTCorrelation,
  kPDistance,
  kPCorrelation,
  kPAmplitude,
  kNoiseOverUsual,
  // The beat alone.
  kWidth,
  kSpread,
  kSkew,
  kDiscordance,
  kNoise,
  kSharpness,
  kSlowSequel,
  kSpikeHeight,
  // The normal template.
  kNormalWidth,
  kNormalShare,
  kNormalPrematurity,
  kNormalPConsistency,
  kNormalScatter,
  kNormalPacing,
  // The template that the beat belongs to.
  kIsNormalTemplate,
  kOwnDistance,
  kOwnShare,
  kOwnRecentShare,
  kOwnPrematurity,
  kOwnDeparture,
  kOwnPConsistency,
  kOwnPCorrelation,
  kOwnPacing,
  kBeatsSeen,
  // The lead's detector.
  kDetected,
  kQuality,
  kReliability,
  // Its neighbors.
  kChangeOfShape,
  kPRepetition,
  kLastDistance,
  kLastWidthChange,
  kLastNoise,
  kLastChangeOfShape,
  kNextChangeOfShape,
  kNextDistance,
  kNextWidthChange,
  kNextNoise,
  kNextPDistance,
  // Timing, which all leads share.
  kInterval,
  kSinusInterval,
  kPrematurity,
  kPrematurityInScatters,
  kOverLastInterval,
  kOverMedian,
  kOverUpperQuartile,
  kOverSlowMean,
  kLastPrematurity,
  kEarlierPrematurity,
  kRunOnset,
  kIrregularity,
  kLastingIrregularity,
  kSinusScatter,
  kNoInterval,
  kNextOverSinus,
  kNextOverThis,
  kCompensation,
  kNextOverLast,
  kNoNextInterval,
  kCount
};

using Values = decltype(LeadFeatures::values);
static_assert(std::tuple_size_v<Values> == kCount);

}  // namespace wbs::ecg::feature
