// Part of the alarm logic: the rate at which one ECG lead repeats itself, without finding its beats.
#pragma once

#include <array>
#include <cstddef>

#include "wbs/dsp/decimator.hpp"
#include "wbs/dsp/math.hpp"

namespace wbs::care {

// Wide complexes that run into each other leave the beat detector no quiet flank, so it finds every second or third,
// and they are too jagged to pass for fibrillation. A fading autocorrelation of the lead's slope still shows their
// rate. It follows a change within about 3 s. The state takes 0.7 KiB at any rate.
class PeriodicityMeter {
 public:
  // From ecg::kLowestRateHz up.
  void configure(float rate_hz);
  void push(const float* samples, std::size_t count);

  // From about 120 to 400, or NaN. Whatever repeats faster is a tremor, hum or fibrillation.
  [[nodiscard]] float bpm() const;

 private:
  static constexpr std::size_t kWorkingRateHz = 50;
  static constexpr std::size_t kMostLags = kWorkingRateHz + 2;  // half a second at up to twice that rate

  void step(float value);

  dsp::Decimator decimator_;
  std::array<float, 2 * kMostLags> slopes_{};  // from `newest_` on, ever older
  std::array<float, kMostLags> products_{};    // of the slope and the one that many steps before it
  std::array<float, 3> values_{};              // newest first
  std::size_t lags_ = 0;
  std::size_t newest_ = 0;
  float rate_hz_ = 0.0F;  // the working rate
  float keep_ = 0.0F;
};

}  // namespace wbs::care
