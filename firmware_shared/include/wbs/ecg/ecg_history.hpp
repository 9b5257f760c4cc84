// The last seconds of one lead, at 110 to 220 Hz, for reading a beat on a grid that is the same at every rate.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/decimator.hpp"
#include "wbs/dsp/status.hpp"

namespace wbs::ecg {

inline constexpr float kGridHz = 125.0F;

class EcgHistory {
 public:
  // So that at least 3 s lie behind a push of this length.
  static constexpr float kLongestPushSeconds = kMaxRateHz > 1000 ? 3.0F : 0.065F;

  void configure(float rate_hz);

  // A block of the beat detector's means.
  void push(const float* means, std::size_t count);

  // Writes up to 128 values from `first` steps of the grid after `origin`. What is missing or still to come is NaN.
  void read(Instant origin, float first, std::size_t count, float* out) const;

 private:
  static constexpr std::size_t kCapacity = kMaxRateHz > 1000 ? 2048 : 688;

  dsp::Decimator decimator_;  // only for the times of the means
  std::array<float, kCapacity> means_{};
  std::size_t next_ = 0;  // where the next mean goes
  std::int64_t count_ = 0;
  float step_ = 1.0F;  // means from one point of the grid to the next
};

}  // namespace wbs::ecg
