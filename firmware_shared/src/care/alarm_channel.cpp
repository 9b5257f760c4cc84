#include "wbs/care/alarm_channel.hpp"

#include <algorithm>

namespace wbs::care {
namespace {

constexpr float kFaint = 0.3F;     // of the usual height; P waves and the noise of a silent lead stay below
constexpr float kRounder = 0.85F;  // of the usual steepness
constexpr std::uint8_t kPWavesOfStandstill = 4;
constexpr float kSudden = 0.7F;         // of the usual interval
constexpr float kIntervalStep = 1.02F;  // for each pulse, so a doubled rate is usual after 17
constexpr Milliseconds kLongestPairInterval = 4000;
constexpr Milliseconds kLatest = 2000;  // a doubtful beat's delay
constexpr Milliseconds kNewPlacement = 10'000;
constexpr Milliseconds kMemory = 30'000;

constexpr std::size_t kEstablishingRun = 6;      // intervals
constexpr float kMostUnusualToEstablish = 0.5F;  // a share of their beats
constexpr float kHeightGain = 0.1F;              // per beat
constexpr float kMostHeightRatio = 1.5F;         // to the usual height
constexpr float kSteadyTolerance = 0.15F;        // of the mean interval
constexpr Milliseconds kJustEnded = 500;         // a pause is still reported for this long after its end

}  // namespace

void HeartChannel::set_state(Milliseconds now, SensorState state) {
  if (state == state_) return;
  if (state_ == SensorState::kOff) last_readable_ = now;
  if (state_ != SensorState::kOn && now - since_ > kNewPlacement) {
    if (established_) former_height_ = usual_height_;
    usual_height_ = usual_interval_ = math::kNan;
    last_pair_ = kLongAgo;
    established_ = false;
  }
  beats_.clear();
  p_waves_ = 0;
  state_ = state;
  since_ = now;
}

void HeartChannel::presume_heart() {
  if (!on() || established_ || !math::is_finite(former_height_)) return;
  established_ = true;
  usual_height_ = former_height_;
  last_pair_ = std::max(last_pair_, since_);
}

bool HeartChannel::is_p_wave(const Heartbeat& beat) const {
  const float height = knows_height() ? usual_height_ : former_height_;
  return beat.wave.height < kFaint * height && beat.wave.steepness < kRounder * usual_steepness_;
}

void HeartChannel::add(const Heartbeat& beat, bool standstill) {
  if (!on()) return;
  if (is_p_wave(beat)) {
    p_waves_ = std::min<std::uint8_t>(p_waves_ + 1, kPWavesOfStandstill);
    if (p_waves_ == kPWavesOfStandstill && beat.trusted) presume_heart();
    return;
  }
  if (below(beat.wave.height, kFaint) && (standstill || !beat.trusted)) return;
  p_waves_ = 0;
  if (!beats_.empty() && beat.time <= beats_.newest().time) return;
  const bool pair = beat.trusted && !beats_.empty() && beats_.newest().trusted &&
                    beat.time - beats_.newest().time <= kLongestPairInterval;
  beats_.push(beat);
  if (!pair) return;
  last_pair_ = beat.time;
  if (!established_) {
    // Electrode motion passes for a few beats now and then, but seldom for seven that are mostly alike.
    const HeartRun latest = run(beat.time, kEstablishingRun);
    established_ = latest.trusted == 1.0F && latest.unusual < kMostUnusualToEstablish;
  }
  last_readable_ = std::max(last_readable_, beat.time);
  if (!(beat.wave.height > 0.0F)) return;
  if (!math::is_finite(usual_height_)) {
    usual_height_ = beat.wave.height;
    usual_steepness_ = beat.wave.steepness;
  }
  usual_steepness_ += kHeightGain * (beat.wave.steepness - usual_steepness_);
  // It rises slowly, so that a few artifacts do not make the real beats look faint.
  usual_height_ += kHeightGain * (std::min(beat.wave.height, kMostHeightRatio * usual_height_) - usual_height_);
}

void HeartChannel::add_pulse(Heartbeat pulse, bool arrest) {
  if (!beats_.empty() && !pulse.after_gap) {
    const auto interval = static_cast<float>(pulse.time - beats_.newest().time);
    pulse.unusual = interval < kSudden * usual_interval_;
    if (pulse.trusted && beats_.newest().trusted && !arrest) {
      usual_interval_ = math::is_finite(usual_interval_)
                            ? std::clamp(interval, usual_interval_ / kIntervalStep, usual_interval_ * kIntervalStep)
                            : interval;
    }
  }
  add(pulse, false);
}

HeartRun HeartChannel::run(Milliseconds now, std::size_t intervals) const {
  if (beats_.size() <= intervals) return {};
  HeartRun run{beats_.newest(intervals).time, beats_.newest().time};
  const float mean = static_cast<float>(run.end - run.start) / static_cast<float>(intervals);
  if (static_cast<float>(now - run.end - kLatest) > mean) return {};
  run.steady = true;
  for (std::size_t age = 0; age <= intervals; ++age) {
    const Heartbeat& beat = beats_.newest(age);
    run.trusted += beat.trusted ? 1.0F : 0.0F;
    run.unusual += beat.unusual ? 1.0F : 0.0F;
    if (age == intervals) break;
    if (beat.after_gap) return {};
    const auto interval = static_cast<float>(beat.time - beats_.newest(age + 1).time);
    run.steady = run.steady && math::abs(interval - mean) <= kSteadyTolerance * mean;
  }
  run.trusted /= static_cast<float>(intervals + 1);
  run.unusual /= static_cast<float>(intervals + 1);
  run.bpm = 60'000.0F / mean;
  return run;
}

int HeartChannel::count(Milliseconds from, Milliseconds to, BeatGrade grade) const {
  int found = 0;
  for (std::size_t age = 0; age < beats_.size() && beats_.newest(age).time >= from; ++age) {
    const Heartbeat& beat = beats_.newest(age);
    const BeatGrade shown = !beat.trusted  ? BeatGrade::kAny
                            : beat.unusual ? BeatGrade::kTrusted
                                           : BeatGrade::kTrustedAndUsual;
    if (beat.time <= to && shown >= grade) ++found;
  }
  return found;
}

Milliseconds HeartChannel::pause(Milliseconds known, Milliseconds unsettled) const {
  const Milliseconds last = beats_.empty() ? since_ : std::max(since_, beats_.newest().time);
  if (!on() || !established_ || last - last_pair_ > kMemory) return 0;
  const bool just_ended = beats_.size() > 1 && known - last < kJustEnded;
  return just_ended ? last - beats_.newest(1).time : known - last - unsettled;
}

}  // namespace wbs::care
