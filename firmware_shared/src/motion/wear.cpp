#include "wbs/motion/wear.hpp"

namespace wbs::motion {

Status WearMonitor::configure(const WearConfig& config) {
  *this = {};
  config_ = config;
  return check(config);
}

void WearMonitor::remember(Milliseconds now, const WearEvidence& evidence) {
  if (math::is_sample(evidence.level)) {
    if (evidence.level > config_.moving_g) moved_at_ = now;
    if (moved_at_ == now || level_at_ == kNever) still_since_ = now;
    level_at_ = now;
  }
  if (math::is_sample(evidence.celsius)) {
    temperature_at_ = now;
    warm_ = evidence.celsius >= config_.coldest_skin_celsius && evidence.celsius <= config_.warmest_skin_celsius;
  }
  if (evidence.vitals == VitalsOutcome::kNone) return;
  measured_at_ = now;
  signal_ = evidence.vitals != VitalsOutcome::kNoSignal;
  if (signal_) emergency_at_ = evidence.vitals == VitalsOutcome::kEmergency ? now : kNever;
}

WearState WearMonitor::update(const WearEvidence& evidence) {
  const Milliseconds now = evidence.time.sample;
  remember(now, evidence);
  const auto within = [now](Milliseconds then, Milliseconds span) { return then != kNever && now - then < span; };
  const bool seen_still = level_at_ != kNever && level_at_ - still_since_ >= config_.still_after_ms;
  if (seen_still && emergency_at_ != kNever && still_since_ - emergency_at_ < config_.recent_ms) {
    return WearState::kPossiblyUnconscious;
  }
  const bool measured = within(measured_at_, config_.recent_ms);
  const bool felt = within(temperature_at_, config_.recent_ms);
  if (felt && !warm_ && !(measured && signal_)) return WearState::kTakenOff;
  if (within(moved_at_, config_.still_after_ms)) return WearState::kWorn;
  const bool on_a_body = measured ? signal_ : felt;
  if (!on_a_body) return WearState::kUnknown;
  return seen_still && within(level_at_, config_.still_after_ms) ? WearState::kResting : WearState::kWorn;
}

}  // namespace wbs::motion
