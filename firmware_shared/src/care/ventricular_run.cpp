#include "wbs/care/ventricular_run.hpp"

#include <algorithm>
#include <utility>

namespace wbs::care {
namespace {

constexpr float kClearlySlower = 0.9F;
constexpr float kShareGain = 0.08F;
constexpr float kLeastShare = 1e-6F;  // keeps it from decaying into denormals
constexpr float kNoisyShare = 0.1F;
constexpr float kMostUneven = 1.15F;  // the mean interval over the shortest
constexpr std::uint32_t kFewestSeen = 3;
constexpr float kLongestSkip = 3.3F;         // periods; a longer interval ends the run
constexpr float kLongestOverlapping = 0.5F;  // s; slower complexes stand apart, and are not missed

float periods_in(float interval, float period) {
  constexpr float kRounding = 0.35F;
  return period > kLongestOverlapping
             ? 1.0F
             : static_cast<float>(math::floor_to_int(std::min(interval / period, kLongestSkip) + kRounding));
}

}  // namespace

void VentricularRun::add(Milliseconds time, const ecg::Beat& beat, const AlarmLimits& limits) {
  const bool is_ventricular = beat.label == ecg::BeatLabel::kVentricular;
  unknown_share_ += kShareGain * ((beat.label == ecg::BeatLabel::kUnknown ? 1.0F : kLeastShare) - unknown_share_);
  if (!(is_ventricular || beat.label == ecg::BeatLabel::kUnknown) || !(beat.interval > 0.0F)) {
    beats_.clear();
    return;
  }
  beats_.push({beat.interval, is_ventricular});
  const std::size_t count = std::min<std::size_t>(beats_.size(), limits.ventricular_beats);
  float period = math::kInfinity;
  for (std::size_t age = 0; age + 1 < count; ++age) period = std::min(period, beats_.newest(age).interval);
  float periods = 0.0F;
  float seconds = 0.0F;
  std::uint32_t seen = 1;
  std::uint32_t skips = 0;
  std::uint32_t ventricular = is_ventricular ? 1 : 0;
  for (; seen < count && beats_.newest(seen - 1).interval < kLongestSkip * period; ++seen) {
    seconds += beats_.newest(seen - 1).interval;
    const float whole = periods_in(beats_.newest(seen - 1).interval, period);
    periods += whole;
    skips += whole > 1.0F ? 1U : 0U;
    ventricular += beats_.newest(seen).is_ventricular ? 1U : 0U;
  }
  // A run begins early, so where beats are missed, a first that comes two periods late has one before it.
  const bool starts_unseen = skips > 0 && periods_in(beats_.newest(seen - 1).interval, period) == 2.0F;
  const float implied = periods + (starts_unseen ? 2.0F : 1.0F);
  if (seen < kFewestSeen || 2 * ventricular <= seen || implied < static_cast<float>(limits.ventricular_beats)) return;
  const float bpm = 60.0F * periods / seconds;
  if (bpm <= limits.ventricular_bpm) return;
  slower_bpm_ = kClearlySlower * 60.0F * static_cast<float>(seen - 1) / seconds;
  const bool is_even = ventricular == seen && skips == 0 && seconds < kMostUneven * periods * period;
  const bool is_doubtful = 2 * skips >= seen || (unknown_share_ > kNoisyShare && !is_even);
  salvo_ = Salvo{time - math::round_to_int(1000.0F * seconds), time, bpm, is_doubtful};
}

std::optional<VentricularRun::Salvo> VentricularRun::take() { return std::exchange(salvo_, std::nullopt); }

}  // namespace wbs::care
