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

#include "wbs/dsp/status.hpp"

namespace wbs::bp {

// In the order of the paper's Table 1.
enum class CufflessModel : std::uint8_t { kPtt, kPat, kLogPtt, kLogPat, kLogPttSa };

struct CufflessEquation {
  float mmhg = 0.0F;       // at the point of calibration
  float per_delay = 0.0F;  // mmHg per second, or per unit of the logarithm
  float per_sa = 0.0F;     // mmHg for a doubling of the amplitude; kLogPttSa only
};

struct CalibratedRange {
  float lowest = 0.0F;  // mmHg, of the cuff readings
  float highest = 0.0F;
};

// There is no default: without a calibration there is no pressure.
struct CufflessProfile {
  CufflessModel model = CufflessModel::kLogPttSa;
  float delay = 0.0F;  // s: PTT or PAT at calibration
  float sa = 0.0F;     // the amplitude at calibration; kLogPttSa only
  CufflessEquation systolic;
  CufflessEquation diastolic;
  CufflessEquation pulse_pressure;  // kLogPttSa only
  CalibratedRange systolic_range;
  CalibratedRange diastolic_range;
};

// In mmHg. Without a reading all three are NaN and the quality is 0.
struct CufflessPressure {
  float systolic;
  float diastolic;
  float pulse_pressure;  // from its own equation, so not quite the difference; NaN unless the model is kLogPttSa
  float quality;         // that of the timing
  bool outside;          // beyond the calibrated range by more than a margin
};

class CufflessEstimator {
 public:
  static constexpr float kSystolicMargin = 30.0F;  // mmHg
  static constexpr float kDiastolicMargin = 20.0F;

  // kBadParameter unless every number that the model uses is finite, `delay` and `sa` are positive, and each range is
  // positive and in order.
  Status configure(const CufflessProfile& profile);

  // `pat` and `ptt` are in seconds. There is no reading if the quality is below 0.5, or if an input that the model
  // uses is missing or not positive. Nor is there for a result that no wearer has (diastolic below 20, systolic above
  // 300, or less than 5 between them), which also counts as outside.
  [[nodiscard]] CufflessPressure estimate(float pat, float ptt, float sa, float quality) const;

 private:
  CufflessProfile profile_;
};

}  // namespace wbs::bp
