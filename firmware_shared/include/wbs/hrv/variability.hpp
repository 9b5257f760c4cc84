// Heart-rate variability over consecutive windows, from heartbeats or pulses.
#pragma once

#include <cstdint>

#include "wbs/dsp/moments.hpp"
#include "wbs/dsp/sink.hpp"
#include "wbs/dsp/status.hpp"
#include "wbs/hrv/band_powers.hpp"
#include "wbs/hrv/fibrillation.hpp"
#include "wbs/hrv/normal_intervals.hpp"

namespace wbs::hrv {

// In seconds, or their square for the powers. All measures are NaN unless quality reaches 0.5 with 10 intervals.
struct Variability {
  Instant start;
  Instant end;
  std::int32_t intervals = 0;  // normal ones
  float mean_nn = math::kNan;
  float sdnn = math::kNan;
  float rmssd = math::kNan;  // this and the next three use only intervals that share a beat
  float pnn50 = math::kNan;  // a fraction
  float sd1 = math::kNan;
  float sd2 = math::kNan;
  float lf = math::kNan;  // these three need two minutes
  float hf = math::kNan;
  float lf_hf = math::kNan;
  float quality = 0.0F;  // the share of the window that normal intervals cover; 0 if a tenth is fibrillation
};

// Windows start at sample 0. An interval belongs to the window in which it ends. A window is reported five beats after
// the first one beyond it, so one beat after a long gap costs as much as all the windows in that gap.
class VariabilityMeter {
 public:
  // `rate_hz` is that of the beats' times, from 1 to 4000. The window is from 10 s to a day.
  Status configure(float rate_hz, float window_seconds);

  // Times must rise. `after_gap` says that beats may be missing before this one. Give a beat of unusual shape
  // quality 0.
  void push(Instant time, bool after_gap, float quality, Sink<Variability> sink);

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
