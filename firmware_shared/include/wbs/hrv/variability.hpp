// Heart-rate variability over consecutive windows, from heartbeats or pulses.
#pragma once

#include <cstdint>

#include "wbs/dsp/moments.hpp"
#include "wbs/dsp/stage.hpp"
#include "wbs/hrv/band_powers.hpp"
#include "wbs/hrv/fibrillation.hpp"
#include "wbs/hrv/generated/hrv.hpp"
#include "wbs/hrv/normal_intervals.hpp"

namespace wbs::hrv {

// Windows start at sample 0. An interval belongs to the window in which it ends. A window is reported five beats after
// the first one beyond it, so one beat after a long gap costs as much as all the windows in that gap.
class VariabilityMeter : public Stage<VariabilityConfig, Variability> {
 public:
  Status configure(const VariabilityConfig& config);

  // Times must rise. A beat without an interval may have others missing before it.
  void push(const ecg::Beat& beat, Sink<Variability> sink);

  // The last window ends at the last beat.
  void flush(Sink<Variability> sink);

 private:
  struct Window {
    dsp::Moments intervals;
    dsp::Moments differences;
    dsp::Moments sums;
    std::int32_t over_50_ms = 0;
    float previous = math::kNan;
    float fibrillating = 0.0F;  // s
    BandPowers bands;
  };

  void add(const Interval& interval, Sink<Variability> sink);
  void report(Instant end, Sink<Variability> sink);
  [[nodiscard]] float seconds_into_window(Instant time) const { return samples_between({start_}, time) / rate_hz_; }

  float rate_hz_ = 0.0F;
  std::int64_t length_ = 0;
  std::int64_t start_ = 0;
  bool has_beat_ = false;
  Instant last_beat_;
  FibrillationDetector fibrillation_;
  NormalIntervals normal_;
  Window window_;
};

}  // namespace wbs::hrv
