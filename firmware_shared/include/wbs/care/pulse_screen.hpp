// What a PPG itself tells of motion, and of light that changes without a heart behind it.
#pragma once

#include <cstdint>

#include "wbs/care/generated/alarms.hpp"
#include "wbs/dsp/stage.hpp"

namespace wbs::care {

// Motion makes pulses unalike and uneven, and so does fibrillation. But under motion the spectrum keeps a steady line,
// the heart's or the stride's, and a pulse's rise time wavers along with its interval. Fibrillation does neither.
// It keeps only running means, and so works on pulses in reverse order too, which gives a second run hindsight.
// Each pulse gives its signs at once.
class PulseScreen : public Stage<PulseScreenConfig, PulseSigns> {
 public:
  Status configure(const PulseScreenConfig& config);
  void restart();  // keeps the settings

  // Live, so without the `later` and the `means` that push() takes and gives.
  PulseSigns add(const PulseEvidence& pulse);
  void push(const PulseEvidence& pulse, Sink<PulseSigns> sink);

 private:
  using Means = decltype(PulseSigns::means);

  bool take(const PulseEvidence& pulse);  // returns whether the means have followed it
  PulseSigns judge(const Means& means, float tracked_bpm, bool follows);
  void follow(const PulseEvidence& pulse);

  PulseScreenConfig config_;
  struct Last {
    float rise;
    float interval;
    float amplitude;
    float quality;
  } last_{};
  std::int32_t pulses_ = 0;  // counted only while they are few
  float watched_seconds_ = 0.0F;
  float pace_ = 0.0F;  // the usual interval
  float lasting_gain_ = 1.0F;
  Means means_{};
};

}  // namespace wbs::care
