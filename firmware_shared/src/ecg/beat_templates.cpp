#include "wbs/ecg/beat_templates.hpp"

#include <algorithm>

#include "../dsp/unrolled.hpp"
#include "qrs_math.hpp"

namespace wbs::ecg {
namespace {

using namespace feature;

// A distance is the squared difference over the mean of the two energies: 0.2 is a correlation of 0.9.
constexpr float kJoinDistance = 0.2F;
constexpr float kTwinDistance = 0.1F;  // two templates this near to one beat are one
constexpr float kLeastDistance = 0.005F;
constexpr float kTypicalDistance = 0.1F;
// Running means follow this many beats.
constexpr float kShareBeats = 300.0F;
constexpr float kRecentBeats = 16.0F;
constexpr float kShapeBeats = 12.0F;
constexpr float kTraitBeats = 24.0F;
constexpr float kLeastShare = 0.003F;
// The normal template has the best score: ln of its share, and these weights on its traits.
constexpr float kRecentWeight = 0.3F;
constexpr float kWidthWeight = 3.0F;
constexpr float kPrematureWeight = 4.0F;
constexpr float kPacedWeight = 2.0F;
constexpr float kIncumbentBonus = 0.3F;
// Sizes are shares of the normal complex's RMS.
constexpr float kLeastNoise = 0.003F;
constexpr float kTypicalNoise = 0.03F;
constexpr float kSmallestWave = 0.02F;
constexpr float kCentroidStep = 0.001F;  // s
constexpr float kLobeSpacing = 0.02F;
constexpr float kTinyEnergy = 1e-30F;

template <std::size_t kCount>
float product(const std::array<float, kCount>& a, const std::array<float, kCount>& b) {
  return dsp::unrolled::dot(a.data(), b.data(), kCount);
}

template <std::size_t kCount>
float squared_difference(const std::array<float, kCount>& a, const std::array<float, kCount>& b) {
  return dsp::unrolled::lane_sum(a.data(), b.data(), kCount, [](float x, float y) { return math::square(x - y); });
}

// `floor` is an energy, below which a wave is too small to correlate.
template <std::size_t kCount>
float correlation_of(const std::array<float, kCount>& a, const std::array<float, kCount>& b,
                     float floor = kTinyEnergy) {
  return product(a, b) / (math::sqrt(product(a, a) + floor) * math::sqrt(product(b, b) + floor));
}

float log_distance(float distance) { return 0.5F * rough_log((distance + kLeastDistance) * (1.0F / kTypicalDistance)); }

template <std::size_t kCount>
float log_distance(const std::array<float, kCount>& a, const std::array<float, kCount>& b) {
  return log_distance(2.0F * squared_difference(a, b) / (product(a, a) + product(b, b) + kTinyEnergy));
}

float log_size(float energy, float of) {
  return 0.5F * rough_log(std::min(energy / of, 1e4F) + math::square(kSmallestWave));
}

void approach(float& mean, float value, float gain) { mean += gain * (value - mean); }

template <std::size_t kCount>
void approach(std::array<float, kCount>& mean, const std::array<float, kCount>& values, float gain) {
  for (std::size_t i = 0; i < kCount; ++i) mean[i] += gain * (values[i] - mean[i]);
}

// From 0 to 1, for one beat: a spike was removed, or a clean, wide complex starts with what a recorder has left of one.
// Only two paced wearers with such blurred spikes were at hand, so these limits lie just beyond all unpaced ones.
float pacing_of(const Values& found) {
  constexpr float kLeastSpike = 0.25F;
  constexpr float kLeastPacedWidth = 0.15F;
  constexpr float kMostNoise = 0.7F;
  constexpr float kUnpacedOnset = -0.55F;
  constexpr float kPacedOnset = -0.15F;
  if (found[kSpikeHeight] > kLeastSpike) return 1.0F;
  if (found[kWidth] < kLeastPacedWidth || found[kNoise] > kMostNoise) return 0.0F;
  return std::clamp((found[kSharpness] + found[kSlowSequel] - kUnpacedOnset) / (kPacedOnset - kUnpacedOnset), 0.0F,
                    1.0F);
}

}  // namespace

void BeatTemplates::clear() {
  for (Template& each : templates_) each = {};
  normal_ = 0;
  beats_ = 0.0F;
}

// Returns the nearest.
std::size_t BeatTemplates::match_all(const BeatWaveform& waveform, std::array<Match, kTemplates>& matches) {
  constexpr std::size_t kQrs = BeatSegments{}.qrs.size();
  for (std::ptrdiff_t shift = -BeatWaveform::kMostShift; shift <= BeatWaveform::kMostShift; ++shift) {
    const float* qrs = waveform.qrs_at(shift);
    const float energy = dsp::unrolled::dot(qrs, qrs, kQrs);
    for (std::size_t k = 0; k < kTemplates; ++k) {
      const Template& known = templates_[k];
      if (known.beats == 0.0F && matches[k].distance < math::kInfinity)
        continue;  // unused, and so the same at any shift
      const float distance =
          2.0F - 4.0F * dsp::unrolled::dot(qrs, known.shape.qrs.data(), kQrs) / (energy + known.energy + kTinyEnergy);
      if (distance < matches[k].distance) matches[k] = {positive_part(distance), shift};
    }
  }
  std::size_t nearest = 0;
  for (std::size_t k = 1; k < kTemplates; ++k) nearest = matches[k].distance < matches[nearest].distance ? k : nearest;
  // Of two that both fit well, the commoner takes the beat, and some of the other's share.
  for (std::size_t k = 0; k < kTemplates; ++k) {
    if (k == nearest || !(matches[k].distance < kTwinDistance)) continue;
    const bool takes_over = k == normal_ || (nearest != normal_ && templates_[k].share > templates_[nearest].share);
    Template& lesser = templates_[takes_over ? nearest : k];
    nearest = takes_over ? k : nearest;
    const float moved = lesser.share * (1.0F / kShapeBeats);
    lesser.share -= moved;
    templates_[nearest].share += moved;
  }
  return nearest;
}

void BeatTemplates::add(const BeatWaveform& waveform, SpikeRemover::Heights spikes, float prematurity, Values& found) {
  std::array<Match, kTemplates> matches;
  std::size_t own = match_all(waveform, matches);
  const float own_distance = matches[own].distance;
  const bool is_new = own_distance > kJoinDistance;
  const BeatSegments beat = waveform.segments(is_new ? 0 : matches[own].shift);
  if (is_new) {
    const auto rarity = [this](const Template& a) {
      return &a == &templates_[normal_] && beats_ > 0.0F ? math::kInfinity : a.share + kRecentWeight * a.recent_share;
    };
    own = static_cast<std::size_t>(
        std::min_element(templates_.begin(), templates_.end(),
                         [&](const Template& a, const Template& b) { return rarity(a) < rarity(b); }) -
        templates_.begin());
    templates_[own] = {beat, product(beat.qrs, beat.qrs) + kTinyEnergy};
  }
  if (beats_ == 0.0F) {
    last_qrs_ = beat.qrs;
    last_p_ = beat.p;
  }
  compare_with_normal(own == normal_ ? beat : waveform.segments(matches[normal_].shift), waveform.noise(), found);

  Template& family = templates_[own];
  const float p_floor = math::square(kSmallestWave) * templates_[normal_].energy;
  const float height = math::sqrt(product(beat.qrs, beat.qrs) * 0.25F + kTinyEnergy);  // about that of its main lobe
  const BeatWaveform::Onset onset = waveform.onset();
  found[kWidth] = beat.width;
  found[kSpread] = beat.spread;
  found[kSkew] = beat.skew;
  found[kDiscordance] = waveform.discordance();
  found[kSharpness] = onset.sharpness;
  found[kSlowSequel] = onset.sequel;
  found[kSpikeHeight] = std::min(positive_part(spikes.inside - 3.0F * spikes.around) / height, 1.0F);
  found[kIsNormalTemplate] = own == normal_ ? 1.0F : 0.0F;
  found[kOwnDistance] = log_distance(own_distance);
  found[kOwnShare] = 0.5F * rough_log(family.share + kLeastShare) + 1.0F;
  found[kOwnRecentShare] = family.recent_share;
  found[kOwnPCorrelation] = is_new ? 0.0F : correlation_of(beat.p, family.shape.p, p_floor);
  found[kChangeOfShape] = log_distance(beat.qrs, last_qrs_);
  found[kPRepetition] = correlation_of(beat.p, last_p_, p_floor);
  found[kBeatsSeen] = 1.0F - 4.0F / (4.0F + beats_);
  last_qrs_ = beat.qrs;
  last_p_ = beat.p;

  const float departure = waveform.offset_seconds() - family.centroid;
  family.centroid += is_new ? departure : limited(departure, kCentroidStep);
  lobe_error_ = own == normal_ && !is_new && own_distance < kTwinDistance && math::abs(departure) > kLobeSpacing
                    ? departure
                    : 0.0F;

  learn(family, beat, prematurity, found);
  found[kOwnPrematurity] = 3.0F * family.prematurity;
  found[kOwnDeparture] = family.departure;
  found[kOwnPConsistency] = family.p_consistency;
  found[kOwnPacing] = family.pacing;
  choose_normal();
}

void BeatTemplates::compare_with_normal(const BeatSegments& beat, float noise, Values& found) const {
  const Template& normal = templates_[normal_];
  const BeatSegments& usual = normal.shape;
  constexpr std::size_t kQrs = BeatSegments{}.qrs.size();
  std::array<float, kQrs> slopes;
  std::array<float, kQrs> usual_slopes;
  slopes.back() = usual_slopes.back() = 0.0F;
  for (std::size_t i = 0; i + 1 < kQrs; ++i) {
    slopes[i] = beat.qrs[i + 1] - beat.qrs[i];
    usual_slopes[i] = usual.qrs[i + 1] - usual.qrs[i];
  }
  const float p_floor = math::square(kSmallestWave) * normal.energy;
  found[kQrsDistance] = log_distance(beat.qrs, usual.qrs);
  found[kQrsDistanceOverUsual] = found[kQrsDistance] - normal.scatter;
  found[kQrsCorrelation] = correlation_of(beat.qrs, usual.qrs);
  found[kSlopeCorrelation] = correlation_of(slopes, usual_slopes);
  found[kAmplitude] = log_size(product(beat.qrs, beat.qrs), normal.energy);
  found[kWidthChange] = 2.0F * (beat.width - usual.width);
  found[kSpreadChange] = 2.0F * (beat.spread - usual.spread);
  found[kSkewChange] = beat.skew - usual.skew;
  found[kTDistance] = log_size(squared_difference(beat.t, usual.t), normal.energy) + 2.0F;
  found[kTCorrelation] = correlation_of(beat.t, usual.t, p_floor);
  found[kPDistance] = log_size(squared_difference(beat.p, usual.p), normal.energy) + 2.0F - normal.p_scatter;
  found[kPCorrelation] = correlation_of(beat.p, usual.p, p_floor);
  found[kPAmplitude] = limited(product(beat.p, usual.p) / (product(usual.p, usual.p) + p_floor + kTinyEnergy), 3.0F);
  found[kNoise] = rough_log((std::min(noise / math::sqrt(normal.energy * (1.0F / kQrs)), 10.0F) + kLeastNoise) *
                            (1.0F / kTypicalNoise));
  found[kNoiseOverUsual] = found[kNoise] - normal.noise;
  found[kNormalWidth] = usual.width;
  found[kNormalShare] = normal.share;
  found[kNormalPrematurity] = 3.0F * normal.prematurity;
  found[kNormalPConsistency] = normal.p_consistency;
  found[kNormalScatter] = normal.scatter;
  found[kNormalPacing] = normal.pacing;
}

void BeatTemplates::learn(Template& own, const BeatSegments& beat, float prematurity, const Values& found) {
  beats_ = std::min(beats_ + 1.0F, kShareBeats);
  own.beats = std::min(own.beats + 1.0F, kTraitBeats);
  for (Template& each : templates_) {
    const float is_own = &each == &own ? 1.0F : kTinyEnergy;  // and never a denormal
    approach(each.share, is_own, 1.0F / beats_);
    approach(each.recent_share, is_own, 1.0F / std::min(beats_, kRecentBeats));
  }
  const float gain = 1.0F / own.beats;
  // Its first beat has no template to be compared with.
  if (own.beats > 1.0F) {
    const float later_gain = 1.0F / (own.beats - 1.0F);
    const float p_distance = log_size(squared_difference(beat.p, own.shape.p), own.energy) + 2.0F;
    approach(own.scatter, found[kOwnDistance], later_gain);
    approach(own.p_scatter, p_distance, later_gain);
    approach(own.p_consistency, found[kOwnPCorrelation], later_gain);
  }
  approach(own.prematurity, prematurity, gain);
  approach(own.departure, found[kQrsDistance], gain);
  approach(own.noise, found[kNoise], gain);
  approach(own.pacing, pacing_of(found), 1.0F / (own.beats + 1.0F));  // one beat proves nothing
  const float shape_gain = std::max(gain, 1.0F / kShapeBeats);
  approach(own.shape.qrs, beat.qrs, shape_gain);
  approach(own.shape.p, beat.p, shape_gain);
  approach(own.shape.t, beat.t, shape_gain);
  approach(own.shape.width, beat.width, shape_gain);
  approach(own.shape.spread, beat.spread, shape_gain);
  approach(own.shape.skew, beat.skew, shape_gain);
  own.energy = product(own.shape.qrs, own.shape.qrs) + kTinyEnergy;
}

void BeatTemplates::choose_normal() {
  const std::size_t incumbent = normal_;
  float best = -math::kInfinity;
  for (std::size_t k = 0; k < kTemplates; ++k) {
    const Template& each = templates_[k];
    if (each.beats == 0.0F) continue;
    const float score = rough_log(each.share + kRecentWeight * each.recent_share + kLeastShare) -
                        kWidthWeight * 0.5F * (each.shape.width + each.shape.spread) +
                        kPrematureWeight * std::min(each.prematurity, 0.0F) - kPacedWeight * each.pacing +
                        (k == incumbent ? kIncumbentBonus : 0.0F);
    normal_ = score > best ? k : normal_;
    best = std::max(best, score);
  }
}

}  // namespace wbs::ecg
