#include "wbs/ecg/beat_selector.hpp"

#include <algorithm>

#include "qrs_math.hpp"
#include "wbs/ecg/qrs_band.hpp"

namespace wbs::ecg {
namespace {

// Odds and bonuses are natural logarithms.
constexpr float kSureLogOdds = 3.0F;
constexpr float kRejectLogOdds = -5.0F;
constexpr float kTwinLogOdds = 2.0F;  // outweighs the old rhythm, on whose beat every second twin may fall
constexpr float kOnTimeBonus = 3.0F;
constexpr float kOffTimePenalty = 0.75F;
constexpr float kTooSoonPenalty = 2.5F;

constexpr float kRefractorySeconds = 0.2F;
constexpr float kTooSoonSeconds = 0.36F;  // a P or T wave is likelier than a beat, unless the rate is high
constexpr float kWaitSeconds = 0.21F;
constexpr float kSearchBackSeconds = 1.7F;  // also the learning period
constexpr float kOnTimeTolerance = 0.25F;   // of the typical interval

// What was learned from a spike or from noise is soon given up. What trusted beats confirmed is kept for longer, so
// that P waves do not take the place of beats that have stopped.
constexpr std::int32_t kBeatsToConfirm = 5;
constexpr float kRelearnSeconds = 3.0F;
constexpr float kConfirmedRelearnSeconds = 15.0F;

// Running means move by their gain at each beat. These are tuned.
constexpr float kRegularityGain = 0.1F;
constexpr float kRegularityPerFit = 2.0F;  // so an interval within half the tolerance is fully regular
constexpr float kLeastRegularity = 1e-6F;  // keeps it from decaying into denormals
constexpr float kConfidenceGain = 0.25F;
constexpr float kTooSoonShare = 0.5F;  // of the typical interval

constexpr float kNoBeatSeconds = 1e9F;

}  // namespace

void BeatSelector::start(float rate_hz, float working_rate_hz, float leniency) {
  *this = {};
  leniency_ = leniency;
  period_ = 1.0F / rate_hz;
  working_rate_hz_ = working_rate_hz;
  wait_ = whole_samples(kWaitSeconds, working_rate_hz);
  search_back_ = whole_samples(kSearchBackSeconds, working_rate_hz);
}

bool BeatSelector::admits(const QrsPeak& peak) {
  if (learning_) return true;
  const bool admitted = classifier_.admits(peak);
  // What was learned between the beats of a very slow heart must give way to the next of them.
  if (trusted_beats_ > 0 || !classifier_.template_too_small(peak)) {
    if (!classifier_.template_too_large() || sure_count_ > 0) return admitted;
    const float timeout = trusted_beats_ < kBeatsToConfirm ? kRelearnSeconds : kConfirmedRelearnSeconds;
    if (peak.position - last_trusted_ <= whole_samples(timeout, working_rate_hz_)) return admitted;
  }
  pending_.clear();
  learning_ = true;
  return true;
}

void BeatSelector::add(const QrsCandidate& candidate) {
  pending_.push(candidate);
  if (learning_) {
    due_ = pending_[0].position + search_back_;
  } else {
    schedule();
  }
}

void BeatSelector::close(Sink<Beat> sink) {
  settle(kNever - 1, sink);
  has_beat_ = false;
}

void BeatSelector::finish_learning() {
  const std::size_t count = pending_.size();
  std::size_t tallest = 0;
  float flanks = 0.0F;
  for (std::size_t i = 0; i < count; ++i) {
    if (pending_[i].size > pending_[tallest].size) tallest = i;
    flanks += pending_[i].before + pending_[i].after;
  }
  classifier_.start(working_rate_hz_, pending_[tallest], flanks / static_cast<float>(2 * count), pending_[0].position);
  learning_ = false;
  trusted_beats_ = 0;
  last_trusted_ = pending_[0].position;
  for (std::size_t i = 0; i < count; ++i) {
    QrsCandidate candidate = pending_[0];
    pending_.drop_oldest();
    if (classifier_.admits(candidate) && classify(candidate)) pending_.push(candidate);
  }
}

bool BeatSelector::classify(QrsCandidate& candidate) {
  if (learning_) return true;
  classifier_.score(candidate);
  if (leniency_ > 0.0F && classifier_.is_tall(candidate)) favor_twin(candidate);
  last_sure_ = candidate.odds > kSureLogOdds ? candidate.position : last_sure_;
  return candidate.odds > kRejectLogOdds;
}

// The wide complexes of a ventricular tachycardia leave no quiet flank and come off the beat, so all but every second
// or third would be dropped. But each is the twin of the last, which tall waves in noise seldom are.
void BeatSelector::favor_twin(QrsCandidate& candidate) {
  constexpr float kSoonestSeconds = 0.22F;
  constexpr float kLatestSeconds = 0.62F;
  constexpr std::int32_t kTwinLikeness = 50;  // the outline's energy over that of the difference
  const std::int64_t apart = candidate.position - tall_position_;
  if (apart < whole_samples(kSoonestSeconds, working_rate_hz_)) return;
  if (apart <= whole_samples(kLatestSeconds, working_rate_hz_)) {
    std::int32_t excess = 0;
    for (std::size_t i = 0; i < kOutlinePoints; ++i) {
      const std::int32_t difference = candidate.outline[i] - tall_outline_[i];
      excess += candidate.outline[i] * candidate.outline[i] - kTwinLikeness * difference * difference;
    }
    if (excess > 0) candidate.odds = std::max(candidate.odds, kTwinLogOdds);
  }
  tall_outline_ = candidate.outline;
  tall_position_ = candidate.position;
}

void BeatSelector::schedule() {
  due_ = pending_.empty() ? kNever : pending_[0].position + search_back_;
  sure_count_ = 0;
  if (pending_.empty() || pending_[0].position > last_sure_) return;
  for (std::size_t i = 0; i < pending_.size() && pending_[i].position + wait_ <= due_; ++i) {
    bool sure = pending_[i].odds > kSureLogOdds;
    for (std::size_t j = i + 1; sure && j < pending_.size(); ++j) {
      if (seconds_between(pending_[i].time, pending_[j].time) >= kRefractorySeconds) break;
      sure = pending_[j].odds <= pending_[i].odds;
    }
    if (sure) {
      due_ = pending_[i].position + wait_;
      sure_count_ = i + 1;
      return;
    }
  }
}

void BeatSelector::decide(Sink<Beat> sink) {
  if (learning_) {
    finish_learning();
  } else {
    const bool sure = sure_count_ > 0;
    const bool open = sure || oldest_has_a_chance();
    const Choice choice = open ? best_choice(sure ? sure_count_ : pending_.size(), sure) : 0;
    const std::size_t decided = sure ? sure_count_ : 1;
    for (std::size_t i = 0; i < decided; ++i) {
      if (((choice >> i) & 1U) != 0) {
        accept(pending_[i], sink);
      } else {
        best_dropped_ = std::max(best_dropped_, pending_[i].odds);
      }
    }
    pending_.drop_oldest(decided);
  }
  schedule();
}

inline float BeatSelector::fit(float interval) const {
  return positive_part(1.0F -
                       math::abs(interval - typical_interval_) * (1.0F / (kOnTimeTolerance * typical_interval_)));
}

inline float BeatSelector::bonus(float interval) const {
  const float too_soon =
      interval < std::min(kTooSoonSeconds, kTooSoonShare * typical_interval_) ? kTooSoonPenalty : 0.0F;
  const float penalty = interval < kRefractorySeconds ? math::kInfinity : too_soon;
  return regularity_ * (kOnTimeBonus * fit(interval) - kOffTimePenalty) - penalty;
}

// Before the first beat it is long, but finite, as fit() needs.
float BeatSelector::since_beat(Instant time) const {
  return has_beat_ ? seconds_between(last_beat_, time) : kNoBeatSeconds;
}

// Most candidates in noise are so unlikely that any sequence is better without them, even one whose next beat they
// would put on time. That spares the search.
bool BeatSelector::oldest_has_a_chance() const {
  return pending_[0].odds + leniency_ + bonus(since_beat(pending_[0].time)) + regularity_ * kOnTimeBonus >= 0.0F;
}

BeatSelector::Choice BeatSelector::best_choice(std::size_t count, bool ends_on_last) const {
  // For each candidate: seconds since the oldest, and the best sequence that ends on it.
  std::array<float, kMaxPending> times;
  std::array<float, kMaxPending> totals;
  std::array<Choice, kMaxPending> choices;
  const float silence = since_beat(pending_[0].time);
  for (std::size_t i = 0; i < count; ++i) {
    times[i] = seconds_between(pending_[0].time, pending_[i].time);
    float best = bonus(silence + times[i]);
    Choice choice = 0;
    for (std::size_t j = 0; j < i; ++j) {
      const float total = totals[j] + bonus(times[i] - times[j]);
      choice ^= (choice ^ choices[j]) & -static_cast<Choice>(total > best);
      best = std::max(best, total);
    }
    totals[i] = best + pending_[i].odds + leniency_;
    choices[i] = math::is_finite(best) ? choice | (1U << i) : 0;
    if (ends_on_last && i + 1 == count) return choices[i];
  }

  // A sequence whose next beat is already late will pay for that interval.
  const auto overdue = [&](float waited) {
    return waited > (1.0F + kOnTimeTolerance) * typical_interval_ ? regularity_ * kOffTimePenalty : 0.0F;
  };
  float best = -overdue(silence + kSearchBackSeconds);
  Choice choice = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const float total = totals[i] - overdue(kSearchBackSeconds - times[i]);
    if (total > best) {
      best = total;
      choice = choices[i];
    }
  }
  return choice;
}

void BeatSelector::accept(const QrsCandidate& beat, Sink<Beat> sink) {
  const float interval = has_beat_ ? seconds_between(last_beat_, beat.time) : math::kNan;
  if (has_beat_) {
    regularity_ +=
        kRegularityGain * (std::clamp(kRegularityPerFit * fit(interval), kLeastRegularity, 1.0F) - regularity_);
    std::copy(intervals_.begin() + 1, intervals_.end(), intervals_.begin());
    intervals_.back() = interval;
    typical_interval_ = median_of_five(intervals_);
  }
  has_beat_ = true;
  last_beat_ = beat.time;
  const bool usual = classifier_.learn(beat);

  // Being a twin earns no trust, since a tremor's waves are twins too.
  const float odds = leniency_ > 0.0F && beat.odds == kTwinLogOdds ? 0.0F : beat.odds;
  const float certainty = 1.0F / ((1.0F + math::exp(-odds)) * (1.0F + math::exp(best_dropped_)));
  best_dropped_ = -math::kInfinity;
  confidence_ += kConfidenceGain * (certainty - confidence_);
  const float quality = math::square(std::min(certainty, confidence_));
  if (quality >= kTrusted) {
    trusted_beats_ = std::min(trusted_beats_ + 1, kBeatsToConfirm);
    last_trusted_ = beat.position;
  }
  sink({beat.time, interval, quality, !usual});
}

}  // namespace wbs::ecg
