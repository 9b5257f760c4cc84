#include "wbs/motion/fall_slices.hpp"

namespace wbs::motion::falls {
namespace {

constexpr float kImpactRateHz = 100.0F;     // enough for the impact of a body
constexpr float kBeyondAnySensor = 400.0F;  // g
constexpr std::int32_t kWholeSample = 65536;

}  // namespace

void Slicer::configure(float rate_hz) {
  *this = {};
  for (dsp::Decimator& decimator : decimators_) decimator.configure(rate_hz, kImpactRateHz);
  const float samples = rate_hz / static_cast<float>(decimators_[0].factor() * kSlicesPerSecond);
  period_ = math::round_to_int(samples * static_cast<float>(kWholeSample));
}

bool Slicer::step(const float* frame, Slice& slice) {
  Vector sample{};
  bool complete = false;
  for (std::size_t axis = 0; axis < 3; ++axis) complete = decimators_[axis].step(frame[axis], sample[axis]);
  if (!complete) return false;

  // Even a sensor in free fall has noise; three exact zeros are a sensor that does not answer.
  const float magnitude = length(sample);
  if (magnitude > 0.0F && magnitude < kBeyondAnySensor) {
    for (std::size_t axis = 0; axis < 3; ++axis) sums_.mean[axis] += sample[axis];
    levels_ += magnitude;
    ++usable_;
    if (magnitude > sums_.peak) {
      sums_.peak = magnitude;
      sums_.peak_at = static_cast<std::uint32_t>(taken_);
    }
  }
  ++taken_;
  phase_ += kWholeSample;
  if (phase_ < period_) return false;

  slice = sums_;
  if (usable_ > 0) {
    const auto count = static_cast<float>(usable_);
    for (float& axis : slice.mean) axis /= count;
    slice.level = levels_ / count;
  }
  phase_ -= period_;
  sums_ = {};
  levels_ = 0.0F;
  usable_ = 0;
  return true;
}

// A slice keeps only the low 32 bits of the sample's number, and its age comes out right when they wrap.
Instant Slicer::time_of(const Slice& slice) const {
  const std::uint32_t age = static_cast<std::uint32_t>(taken_) - slice.peak_at;
  return decimators_[0].input_time(taken_ - age);
}

}  // namespace wbs::motion::falls
