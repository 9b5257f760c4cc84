// What a lack of movement means, from temperature and recent readings (Anliker et al. 2004).
// Checked on simulation only. The paper gives no numbers: those here are ours.
#pragma once

#include <cstdint>
#include <limits>

#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/stage.hpp"
#include "wbs/motion/generated/motion.hpp"

namespace wbs::motion {

// The first line that applies gives the state:
//
//   possibly unconscious   still, and an emergency since `recent_ms` before the last movement, with no normal
//                          reading after it
//   taken off              not at skin temperature, and the latest attempt, if any is recent, found no signal
//   worn                   moved within `still_after_ms`
//   resting (or asleep)    still, with a normal reading, or at skin temperature if nothing was measured
//   unknown                anything else
//
// Still and warm without a signal is unknown, not taken off: a pulse that has stopped looks the same. So is a lost
// signal without a thermometer. Until the wearer has been watched for `still_after_ms`, and when the levels have ceased
// for that long, what would be resting is worn.
class WearMonitor : public Stage<WearConfig, Wear> {
 public:
  Status configure(const WearConfig& config);

  // Call it with each activity window, and with any other news.
  void push(const WearEvidence& evidence, Sink<Wear> sink) { sink({evidence.time, update(evidence)}); }
  WearState update(const WearEvidence& evidence);

 private:
  static constexpr Milliseconds kNever = std::numeric_limits<Milliseconds>::min();

  void remember(Milliseconds now, const WearEvidence& evidence);

  WearConfig config_;
  Milliseconds level_at_ = kNever;
  Milliseconds moved_at_ = kNever;
  Milliseconds still_since_ = kNever;
  Milliseconds temperature_at_ = kNever;
  Milliseconds measured_at_ = kNever;
  Milliseconds emergency_at_ = kNever;
  bool warm_ = false;
  bool signal_ = false;
};

}  // namespace wbs::motion
