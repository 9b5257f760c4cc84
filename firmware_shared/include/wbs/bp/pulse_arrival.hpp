// When the pulse reaches one PPG channel, from its averaged beat.
#pragma once

#include <array>
#include <cstddef>

#include "wbs/bp/ensemble.hpp"
#include "wbs/bp/generated/bp.hpp"
#include "wbs/dsp/signal_history.hpp"

namespace wbs::bp {

struct Arrival {
  float foot = math::kNan;  // seconds after the R peak, from 0.02 to 0.65
  float quality = 0.0F;     // from 0 to 1; 0 without a foot
  float conditions = 0.0F;  // how many of four conditions on a pulse's shape are met
};

// Averages the slope, which breathing disturbs far less than the level. Each slope loses the drift over the one cycle
// around it. That is a high-pass filter that leaves a periodic pulse as it is. Polarity is found from the averages.
class PulseArrival {
 public:
  // The averaged beat's grid, in seconds after the R peak.
  static constexpr float kFirst = kPulseGrid[0];
  static constexpr float kStep = kPulseGrid[1];
  using Wave = decltype(AveragedBeat::pulse);
  static constexpr std::size_t kPoints = std::tuple_size_v<Wave>;

  void configure(float rate_hz);
  void push(const float* samples, std::size_t stride, std::size_t count) { history_.push(samples, stride, count); }

  // Adds the cycle that starts at the R peak `start` and lasts `interval` seconds, unless samples are missing.
  void add_cycle(Instant start, float interval);

  // Call once for each window. `wave` becomes the averaged pulse, pointing up, if there is a foot.
  Arrival measure(Wave& wave);

  void advance() { slopes_.advance(); }

 private:
  using Slopes = Ensemble<kPoints - 1>;

  void point_up(Slopes::Shape& slopes, std::size_t cycle, float quality);

  dsp::SignalHistory<50> history_;
  Slopes slopes_;
  float level_ = 0.0F;
  float upward_ = 0.0F;  // the evidence that pulses point up
};

}  // namespace wbs::bp
