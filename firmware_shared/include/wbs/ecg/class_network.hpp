// The fitted part of the beat classifier (fitting/beat_classes.py).
#pragma once

#include <cstddef>

#include "wbs/ecg/generated/ecg.hpp"

namespace wbs::ecg {

// Probabilities, which sum to 1.
struct ClassOdds {
  float normal;
  float supraventricular;
  float ventricular;
  float fusion;
  float artifact;  // no beat at all
};

// Each usable lead passes through the same layer, which also says how much that lead should count. Their weighted
// mean passes through a second layer, so any number of leads will do. There must be one. About 2,600 products a lead.
ClassOdds class_odds(const LeadFeatures* leads, std::size_t count);

}  // namespace wbs::ecg
