#include "wbs/motion/falls.hpp"

namespace wbs::motion {
namespace {

constexpr std::size_t kImpactSlice = 30;

}  // namespace

Status FallDetector::configure(const FallConfig& config) {
  if (!rate_within(config.rate_hz, kLowestRateHz)) return Status::kBadRate;
  if (config.site != Site::kWrist && config.site != Site::kTrunk) return Status::kBadParameter;
  site_ = config.site;
  slicer_.configure(config.rate_hz);
  while (!slices_.full()) slices_.push({});
  for (std::size_t i = 0; i < slices_.size(); ++i) slices_[i] = {};
  return Status::kOk;
}

void FallDetector::push(const float* frames, std::size_t count, Sink<Fall> sink) {
  falls::Slice slice;
  for (std::size_t i = 0; i < count; ++i) {
    if (slicer_.step(frames + 3 * i, slice)) take(slice, sink);
  }
}

void FallDetector::flush(Sink<Fall> sink) {
  for (std::size_t i = 0; i < kImpactSlice; ++i) take({}, sink);
}

// An impact, a change of orientation, and then calm.
void FallDetector::take(const falls::Slice& slice, Sink<Fall> sink) {
  slices_.push(slice);
  const falls::Slice& impact = slices_[kImpactSlice];
  if (impact.peak < (site_ == Site::kWrist ? 2.8F : 1.9F)) return;
  falls::Vector before{};
  falls::Vector after{};
  float unrest = 0.0F;
  float count = 0.0F;
  for (std::size_t i = 0; i < slices_.size(); ++i) {
    const falls::Slice& other = slices_[i];
    if (!other.present()) continue;
    if (i >= 10 && (other.peak > impact.peak || (other.peak == impact.peak && i < kImpactSlice))) return;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (i < 20) before[axis] += other.mean[axis];
      if (i >= 40) after[axis] += other.mean[axis];
    }
    if (i < 40) continue;
    unrest += math::abs(other.level - 1.0F);
    count += 1.0F;
  }
  const bool turned = falls::dot(before, after) < 0.75F * falls::length(before) * falls::length(after);
  if (turned && unrest < 0.15F * count) sink({slicer_.time_of(impact), impact.peak, 1.0F});
}

}  // namespace wbs::motion
