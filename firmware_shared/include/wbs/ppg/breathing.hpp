// Breathing rate and pauses in breathing, from the pulses of a PulseDetector.
#pragma once

#include <cstdint>
#include <optional>

#include "wbs/dsp/sink.hpp"
#include "wbs/dsp/status.hpp"
#include "wbs/ppg/breath_pauses.hpp"
#include "wbs/ppg/breath_spectrum.hpp"
#include "wbs/ppg/pulse_detector.hpp"

namespace wbs::ppg {

struct BreathingRate {
  std::int64_t start = 0;  // input samples; `end` is one past the window's last
  std::int64_t end = 0;
  float per_min = math::kNan;  // from 4 to half the pulse rate, and below 60; or NaN
  float quality = 0.0F;        // from 0 to 1; trust it from 0.5
};

struct BreathingPause {
  std::int64_t start = 0;  // input samples
  std::int64_t end = 0;
};

struct BreathingConfig {
  float rate_hz = 100.0F;  // the detector's
};

// Breathing moves the pulse's trough, amplitude and interval. These are interpolated between trusted pulses, twice a
// second. A rate comes for a window of 60 s every 4 s (see BreathSpectrum), and a pause when it ends (see
// BreathPauses).
//
// After each block, push the pulses that the detector gave for it, then call advance().
// Latency: one pulse, or 10 s where pulses are missing. Cost: three 128-point transforms every 4 s.
class BreathingMonitor {
 public:
  struct Sinks {
    Sink<BreathingRate> rate;
    Sink<BreathingPause> pause;
  };

  Status configure(const BreathingConfig& config);
  void push(const Pulse& pulse, Sinks sinks);

  // `samples` is how many the detector has taken in all.
  void advance(std::int64_t samples, Sinks sinks);

  // Call it after the detector's flush.
  void flush(std::int64_t samples, Sinks sinks);

  // Whether a pause has lasted 10 s and is not over.
  [[nodiscard]] bool paused() const { return pauses_.paused(); }

 private:
  struct Knot {
    Instant time;
    BreathPoint point;
    bool inverted = false;
  };

  [[nodiscard]] std::int64_t next_sample() const { return points_ * step_; }
  void add(const BreathPoint& point, Sinks sinks);
  void report(const std::optional<BreathPauses::Span>& pause, Sinks sinks) const;

  BreathHistory history_;
  BreathSpectrum spectrum_;
  BreathPauses pauses_;
  std::optional<Knot> last_;
  std::int64_t points_ = 0;
  std::int32_t step_ = 1;  // input samples from point to point
};

}  // namespace wbs::ppg
