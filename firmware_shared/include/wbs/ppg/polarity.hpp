// Finds which way a PPG's pulses point.
#pragma once

#include <cstdint>

#include "wbs/ppg/generated/ppg.hpp"
#include "wbs/ppg/waveform.hpp"

namespace wbs::ppg {

// Blood arrives faster than it drains, so the slope is skewed toward systole. Each block votes with that skewness.
// A fast pulse is nearly symmetric; then the level tips the vote, as only raw light stands far from zero.
class PolarityFinder {
 public:
  static constexpr float kBlockSeconds = 2.0F;

  void configure(Polarity polarity);

  void vote(const Waveform& waveform, std::int64_t from, std::int64_t to);

  // While a polarity gives mostly trusted pulses, only a long run of votes overturns it.
  void note_pulse(bool trusted);

  // 1 for up, -1 for down.
  [[nodiscard]] float sign() const { return sign_; }
  [[nodiscard]] bool learning() const { return automatic_ && votes_ < kVotesToLearn; }

 private:
  static constexpr std::int32_t kVotesToLearn = 2;
  static constexpr std::int32_t kCreditToSettle = 15;
  static constexpr std::int32_t kMostCredit = 4 * kCreditToSettle;

  float sign_ = 1.0F;
  float mean_vote_ = 0.0F;
  std::int32_t votes_ = 0;
  std::int32_t credit_ = 0;  // trusted pulses less doubtful ones
  bool automatic_ = true;
};

}  // namespace wbs::ppg
