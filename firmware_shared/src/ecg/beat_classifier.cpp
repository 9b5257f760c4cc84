#include "wbs/ecg/beat_classifier.hpp"

#include <algorithm>

#include "wbs/ecg/class_network.hpp"

namespace wbs::ecg {
namespace {

using namespace feature;

// Shorter pushes are gathered, since each step has a fixed cost.
constexpr float kStepSeconds = 0.065F;
constexpr std::size_t kLongestStep = 32;  // samples
static_assert(kStepSeconds <= EcgHistory::kLongestPushSeconds && kLongestStep <= SpikeRemover::kMostInput);
// The detector misses far more wide, low beats than it adds false ones, and the network knows more of each.
constexpr float kLeniency = 2.5F;
// From fitting/beat_classes.py, with the people left out in turn.
constexpr float kSurelyArtifact = 0.7F;
constexpr float kLeastVentricular = 0.35F;
constexpr float kLeastVentricularInDoubt = 0.8F;
constexpr float kLeastSupraventricular = 0.33F;
constexpr float kLeastPacing = 0.6F;
constexpr float kEarliestPacing = -0.3F;  // a pacemaker waits, so its beats are not a tenth early
constexpr float kClearSpike = 0.15F;      // of the complex's height; its template must have seen taller ones
constexpr float kMostNoiseAtSpike = 0.7F;
constexpr float kLeastPacingAtSpike = 0.45F;  // a template's first paced beat gives it 0.5
// Three beats. One interval is no sinus rate to be early against, since it may be the pause after a ventricular beat.
constexpr float kSeenBeforePrematurity = 0.38F;

// The mean of a feature over the usable leads, by their reliability.
float mean_over_leads(const LeadFeatures* leads, std::size_t count, Index index) {
  float sum = 0.0F;
  float weights = 1e-6F;
  for (const LeadFeatures* lead = leads; lead < leads + count; ++lead) {
    const float weight = lead->usable ? lead->values[kReliability] : 0.0F;
    sum += weight * lead->values[index];
    weights += weight;
  }
  return sum / weights;
}

// The largest, as a share of what a fully reliable lead would give. A spike or a P wave may show in one lead only.
float most_in_a_lead(const LeadFeatures* leads, std::size_t count, Index index) {
  float most = -1.0F;
  for (const LeadFeatures* lead = leads; lead < leads + count; ++lead) {
    if (lead->usable && lead->values[kReliability] >= kTrusted) most = std::max(most, lead->values[index]);
  }
  return most > -1.0F ? most : 0.0F;
}

// A spike that is seen in a clean signal outweighs the network, which knows few paced beats, and the detector's doubt
// about wide ones. It also tells the first paced beat, whose template has no record yet.
bool shows_spike(const LeadFeatures& lead) {
  return lead.usable && lead.values[kSpikeHeight] > kClearSpike && lead.values[kNoise] < kMostNoiseAtSpike &&
         lead.values[kOwnPacing] >= kLeastPacingAtSpike;
}

BeatLabel label_of(const ClassOdds& odds, const Beat& beat, const LeadFeatures* leads, std::size_t count) {
  const bool has_waited = mean_over_leads(leads, count, kOwnPrematurity) > kEarliestPacing;
  if (has_waited && std::any_of(leads, leads + count, shows_spike)) return BeatLabel::kPaced;
  if (odds.artifact + odds.fusion > 0.5F) return BeatLabel::kUnknown;
  if (has_waited && most_in_a_lead(leads, count, kOwnPacing) >= kLeastPacing) return BeatLabel::kPaced;
  if (odds.ventricular >= kLeastVentricular) {
    const bool is_doubtful = beat.quality < kTrusted || !math::is_finite(beat.interval);
    return is_doubtful && odds.ventricular < kLeastVentricularInDoubt ? BeatLabel::kUnknown : BeatLabel::kVentricular;
  }
  const bool knows_rate = mean_over_leads(leads, count, kBeatsSeen) > kSeenBeforePrematurity;
  if (knows_rate && odds.supraventricular >= kLeastSupraventricular) return BeatLabel::kSupraventricular;
  return odds.normal + odds.supraventricular >= 0.5F ? BeatLabel::kNormal : BeatLabel::kUnknown;
}

// What a beat's features say of a neighbor that is not there, or that the lead did not show.
void tell_of_neighbors(LeadFeatures& earlier, LeadFeatures& later) {
  const auto of = [](const LeadFeatures& lead, Index index) { return lead.usable ? lead.values[index] : 0.0F; };
  later.values[kLastDistance] = of(earlier, kQrsDistanceOverUsual);
  later.values[kLastWidthChange] = of(earlier, kWidthChange);
  later.values[kLastNoise] = of(earlier, kNoiseOverUsual);
  later.values[kLastChangeOfShape] = of(earlier, kChangeOfShape);
  earlier.values[kNextChangeOfShape] = of(later, kChangeOfShape);
  earlier.values[kNextDistance] = of(later, kQrsDistanceOverUsual);
  earlier.values[kNextWidthChange] = of(later, kWidthChange);
  earlier.values[kNextNoise] = of(later, kNoiseOverUsual);
  earlier.values[kNextPDistance] = of(later, kPDistance);
}

}  // namespace

template <std::size_t Capacity>
Status BasicBeatClassifier<Capacity>::configure(const ClassifierConfig& config) {
  if (const Status status = check(config); status != Status::kOk) return status;
  if (config.leads > Capacity) return Status::kOverCapacity;
  config_ = config;
  for (std::size_t i = 0; i < config.leads; ++i) {
    static_cast<void>(leads_[i].detector.configure({config.rate_hz}, kLeniency));  // it takes the same rates
    leads_[i].spikes.configure(config.rate_hz);
    leads_[i].history.configure(config.rate_hz);
    leads_[i].templates.clear();
    votes_[i] = {};
    held_features_[i] = {};
  }
  fusion_.configure(config.rate_hz);
  timing_ = {};
  held_.reset();
  position_ = 0;
  carried_seconds_ = 0.0F;
  return Status::kOk;
}

template <std::size_t Capacity>
void BasicBeatClassifier<Capacity>::push(const float* frames, std::size_t count, Sink<ClassifiedBeat> sink) {
  // Work is done in whole steps from the start, so a beat comes in the same push whatever the capacity.
  const auto whole_samples_in = [this](float seconds) {
    return static_cast<std::size_t>(math::floor_to_int(seconds * config_.rate_hz));
  };
  const std::size_t step = std::min(kLongestStep, whole_samples_in(kStepSeconds));
  const std::size_t block = std::min(SpikeRemover::kMostInput, whole_samples_in(EcgHistory::kLongestPushSeconds));
  while (count > 0) {
    const std::size_t waiting = leads_[0].spikes.gathered();
    const std::size_t due = std::min(block, waiting + count) / step * step;
    const std::size_t taken = due > 0 ? due - waiting : count;
    for (std::size_t i = 0; i < config_.leads; ++i) leads_[i].spikes.gather(frames + i, config_.leads, taken);
    if (due == 0) return;
    frames += taken * config_.leads;
    count -= taken;
    std::size_t passed = 0;
    for (std::size_t i = 0; i < config_.leads; ++i) passed = take(i);
    position_ += static_cast<std::int64_t>(passed);
    settle(false, sink);
  }
}

template <std::size_t Capacity>
void BasicBeatClassifier<Capacity>::flush(Sink<ClassifiedBeat> sink) {
  for (std::size_t i = 0; i < config_.leads; ++i) {
    take(i);
    leads_[i].spikes.gather(&math::kNan, 0, leads_[i].spikes.delay());
    take(i);
    leads_[i].detector.flush([&](const Beat& beat) { votes_[i].add(beat); });
  }
  settle(true, sink);
  if (held_) report(math::kNan, sink);
}

template <std::size_t Capacity>
std::size_t BasicBeatClassifier<Capacity>::take(std::size_t lead) {
  std::array<float, SpikeRemover::kMostInput> cleaned;
  const std::size_t passed = leads_[lead].spikes.clean(cleaned.data());
  leads_[lead].detector.push(
      cleaned.data(), passed, [&](const Beat& beat) { votes_[lead].add(beat); }, &leads_[lead].history);
  return passed;
}

// Each decision waits for all that it reads, so that the length of the pushes cannot change it.
template <std::size_t Capacity>
void BasicBeatClassifier<Capacity>::settle(bool is_end, Sink<ClassifiedBeat> sink) {
  std::int64_t settled = position_;
  for (std::size_t i = 0; i < config_.leads; ++i) settled = std::min(settled, leads_[i].detector.settled());
  const float reach = config_.leads > 1 ? LeadFusion::kReachSeconds : 0.0F;
  const std::int64_t decidable =
      std::min(settled - samples_in(reach), position_ - samples_in(reach + BeatWaveform::kSecondsAfter));
  auto first = LeadFusion::earliest(votes_.data(), config_.leads);
  for (; first && (is_end || first->sample < decidable); first = LeadFusion::earliest(votes_.data(), config_.leads)) {
    if (const auto beat = fusion_.decide(votes_.data(), config_.leads, *first)) measure(*beat, sink);
  }
  const std::int64_t silent_until = first ? std::min(first->sample, settled) : settled;
  if (held_ && silent_until - held_->time.sample >
                   samples_in(BeatTiming::kLongestInterval + 2 * LeadFusion::kMostDelaySeconds)) {
    report(BeatTiming::kLongestInterval, sink);
  }
}

template <std::size_t Capacity>
void BasicBeatClassifier<Capacity>::measure(const LeadFusion::Heartbeat& beat, Sink<ClassifiedBeat> sink) {
  if (held_ && samples_between(held_->time, beat.time) > BeatTiming::kLongestInterval * config_.rate_hz) {
    report(BeatTiming::kLongestInterval, sink);
  }
  std::array<LeadFeatures, Capacity> found;
  for (std::size_t i = 0; i < config_.leads; ++i) {
    measure_lead(i, beat, found[i]);
    tell_of_neighbors(held_features_[i], found[i]);
  }
  if (held_) report(beat.interval, sink);
  Values timing{};
  timing_.add(beat.interval, mean_over_leads(found.data(), config_.leads, kIsNormalTemplate) >= 0.5F, timing);
  for (std::size_t i = 0; i < config_.leads; ++i) {
    held_features_[i] = found[i];
    std::copy(timing.begin() + kInterval, timing.end(), held_features_[i].values.begin() + kInterval);
  }
  held_ = beat;
  held_lobe_error_ = found[beat.lead].usable ? leads_[beat.lead].templates.lobe_error() : 0.0F;
}

template <std::size_t Capacity>
void BasicBeatClassifier<Capacity>::measure_lead(std::size_t index, const LeadFusion::Heartbeat& beat,
                                                 LeadFeatures& found) {
  const LeadVote& vote = votes_[index];
  Lead& lead = leads_[index];
  const Instant time = vote.latest ? vote.latest->time : instant_at(beat.time.sample, beat.time.fraction + vote.delay);
  BeatWaveform waveform;
  found.usable = waveform.read(lead.history, time);
  if (!found.usable) return;
  const std::int64_t centroid = time.sample + math::round_to_int(waveform.offset_seconds() * config_.rate_hz);
  lead.templates.add(waveform, lead.spikes.before(centroid), timing_.prematurity(beat.interval), found.values);
  found.values[kDetected] = vote.latest ? 1.0F : 0.0F;
  found.values[kQuality] = vote.latest ? vote.latest->quality : 0.0F;
  found.values[kReliability] = vote.reliability;
}

template <std::size_t Capacity>
void BasicBeatClassifier<Capacity>::report(float next_interval, Sink<ClassifiedBeat> sink) {
  const LeadFusion::Heartbeat held = held_.value_or(LeadFusion::Heartbeat{});
  held_.reset();
  bool is_shown = false;
  for (std::size_t i = 0; i < config_.leads; ++i) {
    timing_.add_next(next_interval, held_features_[i].values);
    is_shown = is_shown || held_features_[i].usable;
  }
  const Instant time = instant_at(held.time.sample, held.time.fraction + held_lobe_error_ * config_.rate_hz);
  Beat beat{time, held.interval + carried_seconds_ + held_lobe_error_, held.quality, true, BeatLabel::kUnknown};
  if (is_shown) {
    const ClassOdds odds = class_odds(held_features_.data(), config_.leads);
    if (odds.artifact > kSurelyArtifact && !config_.keeps_artifacts) {
      carried_seconds_ += held.interval;
      return;
    }
    beat.label = label_of(odds, beat, held_features_.data(), config_.leads);
    beat.unusual = beat.label != BeatLabel::kNormal && beat.label != BeatLabel::kSupraventricular;
    beat.p_wave = most_in_a_lead(held_features_.data(), config_.leads, kOwnPCorrelation);
  }
  carried_seconds_ = -held_lobe_error_;
  sink({beat, held.lead});
}

template class BasicBeatClassifier<1>;
template class BasicBeatClassifier<kMostLeads>;

}  // namespace wbs::ecg
