#include "wbs/ecg/lead_fusion.hpp"

#include <algorithm>

#include "qrs_math.hpp"

namespace wbs::ecg {
namespace {

constexpr float kSameBeatSeconds = 0.15F;
constexpr float kFusedRefractorySeconds = 0.2F;
constexpr float kLongInterval = 2.0F;  // s
constexpr float kOutvotedInDropout = 2.0F;
constexpr float kReliabilityGain = 0.15F;
constexpr float kLeastReliability = 0.001F;
constexpr float kDelayGain = 0.05F;
constexpr float kTimingHysteresis = 0.25F;  // each change of lead adds jitter
// A detection weighs its quality and this much of its lead's reliability. A silent lead weighs the next against it.
constexpr float kReliabilityVote = 0.3F;
constexpr float kSilenceVote = 0.45F;

float vote_of(const LeadVote& lead, const LeadVote::Detection& detection) {
  return detection.quality + kReliabilityVote * lead.reliability;
}

}  // namespace

void LeadFusion::configure(float rate_hz) {
  *this = {};
  rate_hz_ = rate_hz;
}

std::optional<Instant> LeadFusion::earliest(const LeadVote* leads, std::size_t count) {
  std::optional<Instant> first;
  for (const LeadVote* lead = leads; lead < leads + count; ++lead) {
    if (lead->waiting.empty()) continue;
    if (!first || samples_between(lead->waiting[0].time, *first) > 0.0F) first = lead->waiting[0].time;
  }
  return first;
}

// The strongest detection within the refractory period of the first gathers those near it, and ends any before them.
void LeadFusion::gather(LeadVote* leads, std::size_t count, Instant first) const {
  Instant seed = first;
  float strongest = -1.0F;
  for (const LeadVote* lead = leads; lead < leads + count; ++lead) {
    if (lead->waiting.empty() || samples_between(first, lead->waiting[0].time) >= kFusedRefractorySeconds * rate_hz_)
      continue;
    if (const float vote = vote_of(*lead, lead->waiting[0]); vote > strongest) {
      strongest = vote;
      seed = lead->waiting[0].time;
    }
  }
  const float reach = kSameBeatSeconds * rate_hz_;
  for (LeadVote* lead = leads; lead < leads + count; ++lead) {
    lead->latest.reset();
    float best = -1.0F;
    for (; !lead->waiting.empty(); lead->waiting.drop_oldest()) {
      const LeadVote::Detection& detection = lead->waiting[0];
      const float after = samples_between(seed, detection.time);
      if (after > reach) break;
      if (after < -reach || detection.quality <= best) continue;
      best = detection.quality;
      lead->latest = detection;
    }
  }
}

std::optional<LeadFusion::Heartbeat> LeadFusion::decide(LeadVote* leads, std::size_t count, Instant first) {
  gather(leads, count, first);
  float balance = 0.0F;
  float best = -1.0F;
  Heartbeat beat{{}, math::kNan, 0.0F, 0};
  bool is_unbroken = false;
  for (std::size_t i = 0; i < count; ++i) {
    const LeadVote& lead = leads[i];
    const auto& detection = lead.latest;
    balance += detection ? vote_of(lead, *detection) : -kSilenceVote * lead.reliability;
    if (!detection) continue;
    beat.quality = std::max(beat.quality, detection->quality);
    is_unbroken = is_unbroken || !detection->after_gap;
    const float merit = lead.reliability + detection->quality + (i == timing_lead_ ? kTimingHysteresis : 0.0F);
    if (merit <= best) continue;
    best = merit;
    beat.lead = i;
    beat.time = instant_at(detection->time.sample, detection->time.fraction - lead.delay);
  }
  if (beat.time.sample < 0) beat.time = {};
  const float interval = last_ ? samples_between(*last_, beat.time) / rate_hz_ : math::kNan;
  // A single detector keeps its own refractory period.
  const bool is_beat = count == 1 || (balance >= 0.0F && !(interval < kFusedRefractorySeconds));
  for (LeadVote* lead = leads; lead < leads + count; ++lead) {
    const auto& detection = lead->latest;
    if (is_beat || detection) {
      lead->reliability += kReliabilityGain *
                           ((is_beat && detection ? detection->quality : 0.0F) + kLeastReliability - lead->reliability);
    }
    if (!is_beat || !detection || lead == leads + beat.lead) continue;
    const float delay = samples_between(beat.time, detection->time);
    lead->delay =
        limited(lead->delay + kDelayGain * detection->quality * (delay - lead->delay), kMostDelaySeconds * rate_hz_);
  }
  if (!is_beat) {
    outvoted_ += 1.0F;
    return std::nullopt;
  }
  // The good lead may have dropped out while a poor one showed the beats, so this is no sure pause.
  is_unbroken = is_unbroken && !(interval > kLongInterval && outvoted_ >= kOutvotedInDropout);
  outvoted_ = 0.0F;
  // The timing lead keeps its place through a beat that it missed.
  if (leads[beat.lead].reliability > leads[timing_lead_].reliability) timing_lead_ = beat.lead;
  if (is_unbroken) beat.interval = interval;
  last_ = beat.time;
  return beat;
}

}  // namespace wbs::ecg
