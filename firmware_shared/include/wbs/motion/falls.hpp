// Finds falls with a three-axis accelerometer at the wrist or on the trunk.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/ring_buffer.hpp"
#include "wbs/dsp/sink.hpp"
#include "wbs/dsp/status.hpp"
#include "wbs/motion/fall_slices.hpp"

namespace wbs::motion {

enum class Site : std::uint8_t { kWrist, kTrunk };

struct FallConfig {
  float rate_hz = 0.0F;  // from FallDetector::kLowestRateHz to kMaxRateHz
  Site site = Site::kWrist;
};

struct Fall {
  Instant time;          // of the impact, in input samples
  float peak = 0.0F;     // the largest magnitude of the impact, in g
  float quality = 0.0F;  // from 0.5 to 1: how much it looks like a fall
};

// An impact is judged by the seconds before and after it. The sensor may be mounted in any orientation.
class FallDetector {
 public:
  static constexpr float kLowestRateHz = 20.0F;
  static constexpr float kLatencySeconds = 3.2F;  // a fall is sent at most this long after its impact

  Status configure(const FallConfig& config);

  // `frames` holds count * 3 values in g, gravity included: x, y, z, x, y, z...
  void push(const float* frames, std::size_t count, Sink<Fall> sink);

  // Judges the last impact by what has followed it so far.
  void flush(Sink<Fall> sink);

 private:
  void take(const falls::Slice& slice, Sink<Fall> sink);

  falls::Slicer slicer_;
  dsp::RingBuffer<falls::Slice, 61> slices_;
  Site site_ = Site::kWrist;
};

}  // namespace wbs::motion
