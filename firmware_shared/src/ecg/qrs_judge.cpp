#include "wbs/ecg/qrs_judge.hpp"

#include <algorithm>
#include <utility>

#include "beat_weights.hpp"
#include "wbs/dsp/lanes.hpp"
#include "wbs/dsp/statistics.hpp"

namespace wbs::ecg {
namespace {

constexpr std::size_t kUnits = weights::kOutput.size();
constexpr std::size_t kComparisons = 16;
using Features = std::array<float, kComparisons + kOutlinePoints>;
static_assert(weights::kHidden.size() == kUnits * std::tuple_size_v<Features>);

constexpr float kNegligibleSize = 3.1F;  // about a twentieth of a beat, as a logarithm
constexpr float kShareOfOneBeat = 0.1F;

float network(const Features& features) {
  std::array<float, kUnits> units = weights::kHiddenBias;
  const float* weight = weights::kHidden.data();
  for (const float feature : features) {
    for (std::size_t unit = 0; unit < kUnits; ++unit) units[unit] += feature * weight[unit];
    weight += kUnits;
  }
  for (float& unit : units) unit = std::max(unit, 0.0F);
  return dsp::dot(units.data(), weights::kOutput.data(), kUnits) + weights::kOutputBias[0];
}

float likeness(const std::array<float, kShapePoints>& a, const std::array<float, kShapePoints>& b) {
  return dsp::dot(a.data(), b.data(), kShapePoints);
}

}  // namespace

QrsJudge::Shape QrsJudge::shape_of(const QrsCandidate& candidate) {
  Shape shape;
  for (std::size_t i = 0; i < kShapePoints; ++i)
    shape[i] = static_cast<float>(candidate.shape[i]) * (1.0F / kShapeScale);
  return shape;
}

void QrsJudge::start(float rate_hz, const QrsCandidate& tallest, float noise, std::int64_t position) {
  usual_ = other_ = clean_ = {shape_of(tallest), tallest.size, tallest.sweep, 0.0F, static_cast<float>(tallest.sign)};
  usual_.share = kShareOfOneBeat;
  likeness_ = 0.5F;
  noise_ = noise;
  contrast_ = tallest.size - noise;
  maxima_.fill(tallest.size);
  recent_ = tallest.size;
  block_maximum_ = -math::kInfinity;
  block_start_ = position;
  block_length_ = math::floor_to_int(1.505F * rate_hz);
}

bool QrsJudge::admits(std::int64_t position, float size) {
  if (position - block_start_ > block_length_) {
    std::copy(maxima_.begin() + 1, maxima_.end(), maxima_.begin());
    maxima_.back() = block_maximum_;
    auto sorted = maxima_;
    recent_ = dsp::median(sorted.data(), sorted.size());
    block_start_ = position;
    block_maximum_ = size;
  }
  block_maximum_ = std::max(block_maximum_, size);
  return size > std::min(usual_.size, recent_) - kNegligibleSize;
}

void QrsJudge::judge(QrsCandidate& candidate) {
  noise_ += 0.2F * (0.5F * (candidate.before + candidate.after) - noise_);
  const auto ratio = [](float log_a, float log_b) { return std::min(std::max(log_a - log_b, -4.0F), 4.0F); };
  const float size = candidate.size;
  const Shape shape = shape_of(candidate);
  Features features = {ratio(size, usual_.size),
                       ratio(size, other_.size),
                       ratio(size, clean_.size),
                       ratio(size, recent_),
                       ratio(size, noise_),
                       ratio(size, candidate.before),
                       ratio(size, candidate.after),
                       ratio(candidate.sweep, size),
                       ratio(candidate.sweep, usual_.sweep),
                       ratio(contrast_, clean_.size - noise_),
                       likeness(shape, usual_.shape),
                       likeness(shape, other_.shape),
                       likeness(shape, clean_.shape),
                       usual_.share,
                       other_.share,
                       likeness_};
  for (std::size_t i = 0; i < kOutlinePoints; ++i) {
    features[kComparisons + i] = static_cast<float>(candidate.outline[i]) * (1.0F / kShapeScale);
  }
  candidate.odds = network(features);
}

void QrsJudge::Family::absorb(const Shape& beat_shape, const QrsCandidate& beat) {
  const float pace = share > 0.3F ? 0.1F : 0.25F;
  for (std::size_t i = 0; i < kShapePoints; ++i) shape[i] += pace * (beat_shape[i] - shape[i]);
  const float per_length = 1.0F / math::sqrt(likeness(shape, shape));
  for (float& point : shape) point = math::abs(point) < 1e-6F ? 0.0F : point * per_length;
  size += 2.0F * pace * std::clamp(beat.size - size, -0.7F, 0.7F);
  sweep += 2.0F * pace * std::clamp(beat.sweep - sweep, -0.7F, 0.7F);
  sign += pace * (static_cast<float>(beat.sign) - sign);
  share += kShareOfOneBeat;
}

bool QrsJudge::learn(const QrsCandidate& beat) {
  const Shape shape = shape_of(beat);
  const float to_usual = likeness(shape, usual_.shape);
  const float to_other = likeness(shape, other_.shape);
  const bool is_usual = to_usual > 0.8F;
  const float best = std::max(to_usual, to_other);
  likeness_ += 0.15F * (best - likeness_);
  for (Family* family : {&usual_, &other_}) {
    family->share = family->share < 1e-6F ? 0.0F : family->share * (1.0F - kShareOfOneBeat);
  }
  if (best > 0.7F) {
    (is_usual || to_usual >= to_other ? usual_ : other_).absorb(shape, beat);
  } else if (other_.share < 0.15F) {
    other_ = {shape, beat.size, beat.sweep, kShareOfOneBeat, static_cast<float>(beat.sign)};
  }
  if (other_.share > usual_.share) std::swap(usual_, other_);

  // The standard of "clean" sinks by a factor of e in 330 beats, so that a lasting change is accepted.
  contrast_ -= 0.003F;
  if (usual_.size - noise_ > contrast_ - 0.4F) {
    clean_ = usual_;
    contrast_ += 0.2F * (usual_.size - noise_ - contrast_);
  }
  return is_usual;
}

}  // namespace wbs::ecg
