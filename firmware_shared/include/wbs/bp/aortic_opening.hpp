// When the aortic valve opens, from the averaged beat of a seismocardiogram.
#pragma once

#include <array>
#include <cstddef>

#include "wbs/bp/ensemble.hpp"
#include "wbs/bp/generated/bp.hpp"
#include "wbs/dsp/signal_history.hpp"

namespace wbs::bp {

struct Opening {
  float time = math::kNan;       // seconds after the R peak, from about 0.025 to 0.18
  float amplitude = math::kNan;  // from the trough before it, in the signal's unit
  float quality = 0.0F;          // at least 0.5 if there is a time
};

// The opening is the upward peak that rises most, with a mild preference for the usual time. Once found, a peak is
// followed until a rival is twice as good, it lies well after the pulse's foot, or it has been lost for a whole window.
// Two windows without a reading come before any change of peak.
class AorticOpening {
 public:
  // The averaged beat's grid, in seconds after the R peak.
  static constexpr float kFirst = kScgGrid[0];
  static constexpr float kStep = kScgGrid[1];
  using Wave = decltype(AveragedBeat::scg);
  static constexpr std::size_t kPoints = std::tuple_size_v<Wave>;

  void configure(float rate_hz);
  void push(const float* samples, std::size_t count) { history_.push(samples, 1, count); }

  // Adds the cycle that starts at the R peak `start` and lasts `interval` seconds, unless samples are missing.
  void add_cycle(Instant start, float interval);

  // Call once for each window. The valve opens before the pulse arrives, so no new peak is taken up after `foot`,
  // which may be NaN. `wave` becomes the averaged beat.
  Opening measure(float foot, Wave& wave);

  void advance() { beats_.advance(); }

 private:
  [[nodiscard]] Opening choose_peak(const Wave& wave, float foot, float power_ratio) const;

  dsp::SignalHistory<160> history_;
  Ensemble<kPoints> beats_;
  float followed_ = math::kNan;
  std::size_t windows_lost_ = 0;
};

}  // namespace wbs::bp
