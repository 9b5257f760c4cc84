// The chance of each heart rate given all windows so far: the forward filter of a hidden Markov model.
#pragma once

#include <array>

#include "wbs/ppg/heart_rate_evidence.hpp"

namespace wbs::ppg::heart_rate {

struct Estimate {
  float bpm = math::kNan;
  float quality = 0.0F;
};

// Call observe() for each window that has a signal, and age() after every window.
class Belief {
 public:
  Belief() { chances_.fill(1.0F / static_cast<float>(kRates)); }

  // The estimate is the median, which has the least expected absolute error.
  Estimate observe(const Evidence& evidence);

  // Lets one hop pass, in which the rate may drift or, rarely, jump.
  void age();

 private:
  using Cues = std::array<float, 6>;

  float quality(const Evidence& evidence, float position, float support);

  PerRate chances_{};
  Cues recent_cues_{};
};

}  // namespace wbs::ppg::heart_rate
