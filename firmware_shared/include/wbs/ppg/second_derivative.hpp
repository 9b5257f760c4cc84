// The waves a to e of the pulse's second derivative (Takazawa et al. 1998). Checked on simulation only.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/signal_history.hpp"
#include "wbs/dsp/sink.hpp"
#include "wbs/dsp/status.hpp"
#include "wbs/ppg/pulse_detector.hpp"

namespace wbs::ppg {

// Heights are in pulse amplitudes per second squared. A wave that does not show is NaN.
struct SecondDerivative {
  std::int64_t start = 0;  // input samples; `end` is one past the window's last
  std::int64_t end = 0;
  float a = math::kNan;
  float b = math::kNan;
  float c = math::kNan;
  float d = math::kNan;
  float e = math::kNan;
  float quality = 0.0F;  // from 0 to 1; trust it from 0.5

  [[nodiscard]] float b_over_a() const { return b / a; }
  [[nodiscard]] float aging_index() const { return (b - c - d - e) / a; }
};

struct SecondDerivativeConfig {
  float rate_hz = 100.0F;  // the detector's. Below 50 Hz the waves are blunted, and never trusted
};

// Averages the trusted pulses of each 10 s, aligned at their feet, and differentiates through a Gaussian of 15 ms
// (-3 dB at 9 Hz). It takes four pulses. Odd and even ones are averaged apart, and their difference is the noise: the
// quality is 0.5 where that is a twentieth of a.
//
// Push at most longest_block() samples, give the same to the detector, and add() the pulses that it reports.
// A window comes 5 s after its end. Cost: one addition a sample, and 81 interpolations a pulse.
class SecondDerivativeMeter {
 public:
  Status configure(const SecondDerivativeConfig& config);
  [[nodiscard]] std::size_t longest_block() const { return static_cast<std::size_t>(window_ / 40); }
  void push(const float* samples, std::size_t count, Sink<SecondDerivative> sink);
  void add(const Pulse& pulse, Sink<SecondDerivative> sink);

  // Call it after the detector's flush. An unfinished window is not reported.
  void flush(Sink<SecondDerivative> sink);

 private:
  static constexpr std::size_t kPoints = 81;  // 10 ms apart
  using Curve = std::array<float, kPoints>;

  void close_windows(std::int64_t until, Sink<SecondDerivative> sink);
  [[nodiscard]] SecondDerivative read_window() const;

  dsp::SignalHistory<50> history_;
  std::array<Curve, 2> sums_{};
  std::int64_t samples_ = 0;
  std::int64_t start_ = 0;
  std::int32_t window_ = 1;
  std::int32_t pulses_ = 0;
  float intervals_ = 0.0F;    // their sum
  float run_seconds_ = 0.0F;  // since the first pulse after a gap
  float best_quality_ = 1.0F;
};

}  // namespace wbs::ppg
