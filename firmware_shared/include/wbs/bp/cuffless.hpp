// Blood pressure from pulse timing and the SCG's amplitude: the models of Park et al. 2019.
//
// Every model is written around the point of calibration, so that an offset is a pressure that a cuff has read:
//
//   pressure = mmhg + per_delay * x + per_sa * (sa / profile.sa - 1)
//
// where x is delay - profile.delay for the linear models and ln(delay / profile.delay) for the others. The paper has
// the amplitude itself where this has the ratio; its coefficient only makes sense for the ratio.
//
// An estimate depends on one window alone, so there is no latency and nothing to flush. It costs one logarithm.
#pragma once

#include <cstdint>

#include "wbs/bp/generated/bp.hpp"
#include "wbs/dsp/stage.hpp"

namespace wbs::bp {

class CufflessEstimator : public Stage<CufflessProfile, CufflessPressure> {
 public:
  static constexpr float kSystolicMargin = 30.0F;  // mmHg
  static constexpr float kDiastolicMargin = 20.0F;

  // kBadParameter unless every number that the model uses is finite, `delay` and `sa` are positive, and each range is
  // positive and in order.
  Status configure(const CufflessProfile& profile);

  void push(const Transit& window, Sink<CufflessPressure> sink) const { sink(estimate(window)); }

  // There is no reading if the quality is below 0.5, or if an input that the model
  // uses is missing or not positive. Nor is there for a result that no wearer has (diastolic below 20, systolic above
  // 300, or less than 5 between them), which also counts as outside.
  [[nodiscard]] CufflessPressure estimate(const Transit& window) const;

 private:
  CufflessProfile profile_;
};

}  // namespace wbs::bp
