#include "wbs/ecg/class_network.hpp"

#include <algorithm>
#include <array>

#include "../dsp/unrolled.hpp"
#include "class_weights.hpp"
#include "qrs_math.hpp"
#include "wbs/dsp/lanes.hpp"
#include "wbs/ecg/beat_features.hpp"

namespace wbs::ecg {
namespace {

using namespace class_weights;

constexpr float kLargestFeature = 4.0F;

// A layer's weights are a row for each input, and last the biases.
template <std::size_t kOutputs, std::size_t kInputs, std::size_t kWeights>
std::array<float, kOutputs> apply_layer(const std::array<std::int16_t, kWeights>& weights,
                                        const std::array<float, kInputs>& inputs) {
  static_assert(kWeights == (kInputs + 1) * kOutputs);
  // A microcontroller keeps half of the sums in registers at a time, and skips the units that are off.
  constexpr bool kIsSmall = kMaxRateHz <= 1000;
  constexpr std::size_t kGroup = kIsSmall && kOutputs % 2 == 0 ? kOutputs / 2 : kOutputs;
  std::array<float, kOutputs> outputs;
  for (std::size_t first = 0; first < kOutputs; first += kGroup) {
    std::array<float, kGroup> sums;
    WBS_UNROLLED
    for (std::size_t o = 0; o < kGroup; ++o) sums[o] = 0.0F;
    const std::int16_t* row = weights.data() + first;
    for (std::size_t i = 0; i < kInputs; ++i, row += kOutputs) {
      const float input = inputs[i];
      if (kIsSmall && kInputs != feature::kCount && input == 0.0F) continue;
      WBS_UNROLLED
      for (std::size_t o = 0; o < kGroup; ++o) sums[o] += input * static_cast<float>(row[o]);
    }
    WBS_UNROLLED
    for (std::size_t o = 0; o < kGroup; ++o) outputs[first + o] = (sums[o] + static_cast<float>(row[o])) * kUnit;
  }
  return outputs;
}

template <std::size_t kCount>
std::array<float, kCount> rectified(std::array<float, kCount> values) {
  for (float& value : values) value = positive_part(value);
  return values;
}

}  // namespace

ClassOdds class_odds(const LeadFeatures* leads, std::size_t count) {
  std::array<float, kLeadUnits> pooled{};
  float total = 0.0F;
  for (const LeadFeatures* lead = leads; lead < leads + count; ++lead) {
    if (!lead->usable) continue;
    feature::Values inputs;
    for (std::size_t i = 0; i < inputs.size(); ++i) inputs[i] = limited(lead->values[i], kLargestFeature);
    const auto hidden = rectified(apply_layer<kLeadUnits>(kLeadLayer, inputs));
    constexpr float kLargestLogWeight = 20.0F;
    const float weight = math::exp(limited(apply_layer<1>(kLeadWeight, hidden)[0], kLargestLogWeight));
    for (std::size_t i = 0; i < kLeadUnits; ++i) pooled[i] += weight * hidden[i];
    total += weight;
  }
  for (float& value : pooled) value /= total;
  auto odds = apply_layer<5>(kOutputLayer, rectified(apply_layer<kBeatUnits>(kBeatLayer, pooled)));
  const float largest = *std::max_element(odds.begin(), odds.end());
  for (float& value : odds) value = math::exp(value - largest);
  const float scale = 1.0F / dsp::sum(odds.data(), odds.size());
  return {odds[0] * scale, odds[1] * scale, odds[2] * scale, odds[3] * scale, odds[4] * scale};
}

}  // namespace wbs::ecg
