// Whether the wearer has rested long enough for a cuff measurement (D'Angelo, Lohmann and Lueth).
#pragma once

#include <cstddef>
#include <cstdint>

#include "wbs/dsp/ring_buffer.hpp"
#include "wbs/dsp/sink.hpp"
#include "wbs/motion/accelerometer.hpp"

namespace wbs::motion {

struct RestConfig {
  float rate_hz = 0.0F;  // from 10 Hz
  std::size_t axes = 3;  // or 2

  // The magnitude at rest, from a calibration as in the paper: up to 2 g. With NaN, each second's mean vector serves,
  // which needs no calibration and holds in every posture, whatever the sensor's offsets and with two axes too.
  float quiescent_g = math::kNan;
};

struct Rest {
  std::int64_t start = 0;  // input frames; `end` is one past the window's last
  std::int64_t end = 0;
  float excess = math::kNan;  // g above the quiescent value: each second's peak, averaged over the last 10 s
  bool still = false;         // the excess is within 0.1 g
  bool rested = false;        // and has been for 3 min
};

// Gives a window for each second, as soon as it ends. A second without a signal has a NaN excess, and the wait for rest
// begins anew after it.
class RestDetector {
 public:
  static constexpr float kLowestRateHz = Accelerometer::kLowestRateHz;

  Status configure(const RestConfig& config);

  // `frames` holds count * axes values in g, with gravity, a frame after the other.
  void push(const float* frames, std::size_t count, Sink<Rest> sink);

 private:
  struct Second {
    Acceleration sum{};
    float magnitude_sum = 0.0F;
    float peak = 0.0F;
    std::int32_t filled = 0;
  };

  float average_excess();

  Accelerometer sensor_;
  Second second_;
  dsp::RingBuffer<float, 10> excesses_;
  std::int64_t start_ = 0;
  std::int64_t still_since_ = 0;
  std::int32_t frames_to_rest_ = 0;
  std::int32_t length_ = 0;
  float quiescent_g_ = math::kNan;
};

}  // namespace wbs::motion
