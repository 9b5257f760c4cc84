// One series of heartbeats from the detections of several leads.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "wbs/dsp/ring_buffer.hpp"
#include "wbs/ecg/generated/ecg.hpp"

namespace wbs::ecg {

// What the fusion keeps for each lead.
struct LeadVote {
  struct Detection {
    Instant time;
    float quality = 0.0F;
    bool after_gap = false;
  };

  void add(const Beat& beat) { waiting.push({beat.time, beat.quality, !math::is_finite(beat.interval)}); }

  // Beats are 0.2 s apart or more, and wait for 2.5 s and one push at most.
  dsp::RingBuffer<Detection, (kMaxRateHz > 1000 ? 32 : 14)> waiting;
  std::optional<Detection> latest;  // its part in the latest heartbeat
  float reliability = 0.5F;         // the running mean of its quality, with 0 where it disagreed
  float delay = 0.0F;               // of its detections after the heartbeats' times, in samples
};

// Detections within 0.15 s are one heartbeat, unless the reliable leads that show nothing there outweigh them. The
// time is that of the most reliable lead, less its usual delay, so that a change of lead makes no step in the
// intervals.
class LeadFusion {
 public:
  static constexpr float kReachSeconds = 0.36F;  // after the earliest detection, that a decision looks at
  static constexpr float kMostDelaySeconds = 0.06F;

  struct Heartbeat {
    Instant time;
    float interval;
    float quality;
    std::size_t lead;
  };

  void configure(float rate_hz);

  // The earliest that waits.
  static std::optional<Instant> earliest(const LeadVote* leads, std::size_t count);

  // Decides on that one, once every lead has reported all within kReachSeconds of it.
  std::optional<Heartbeat> decide(LeadVote* leads, std::size_t count, Instant first);

 private:
  void gather(LeadVote* leads, std::size_t count, Instant first) const;

  float rate_hz_ = 0.0F;
  float outvoted_ = 0.0F;  // detections since the last heartbeat
  std::optional<Instant> last_;
  std::size_t timing_lead_ = 0;
};

}  // namespace wbs::ecg
