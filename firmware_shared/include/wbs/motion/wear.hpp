// What a lack of movement means, from temperature and recent readings (Anliker et al. 2004).
// Checked on simulation only. The paper gives no numbers: those here are ours.
#pragma once

#include <cstdint>
#include <limits>

#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/status.hpp"

namespace wbs::motion {

enum class WearState : std::uint8_t { kUnknown, kWorn, kResting, kTakenOff, kPossiblyUnconscious };

// How the latest attempt to measure a vital sign went.
enum class Vitals : std::uint8_t { kNotMeasured, kNoSignal, kNormal, kEmergency };

// What is new since the last update. Leave out the rest.
struct WearEvidence {
  float level = math::kNan;    // Activity::level
  float celsius = math::kNan;  // at the skin
  Vitals vitals = Vitals::kNotMeasured;
};

// All must be positive, and the skin's range not empty.
struct WearConfig {
  float moving_g = 0.02F;  // a higher level is movement
  float coldest_skin_celsius = 28.0F;
  float warmest_skin_celsius = 42.0F;
  Milliseconds still_after = 60'000;
  Milliseconds recent = 600'000;  // older evidence is forgotten
};

// The first line that applies gives the state:
//
//   possibly unconscious   still, and an emergency since `recent` before the last movement, with no normal reading
//   after taken off              not at skin temperature, and the latest attempt, if any is recent, found no signal
//   worn                   moved within `still_after`
//   resting (or asleep)    still, with a normal reading, or at skin temperature if nothing was measured
//   unknown                anything else
//
// Still and warm without a signal is unknown, not taken off: a pulse that has stopped looks the same. So is a lost
// signal without a thermometer. Until the wearer has been watched for `still_after`, and when the levels have ceased
// for that long, what would be resting is worn.
class WearMonitor {
 public:
  Status configure(const WearConfig& config);

  // Call it with each activity window, and with any other news.
  WearState update(Milliseconds now, const WearEvidence& evidence);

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
