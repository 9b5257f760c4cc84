#include "wbs/care/lying_watch.hpp"

#include "wbs/motion/accelerometer.hpp"

namespace wbs::care {
namespace {

constexpr float kCosineOfSameWay = 0.866F;
constexpr float kCosineOfOtherWay = 0.707F;
constexpr float kLeastGravityG = 0.3F;

float cosine(const std::array<float, 3>& a, const std::array<float, 3>& b) {
  return (a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) / (motion::magnitude(a) * motion::magnitude(b));
}

}  // namespace

void LyingWatch::push(const float* frames, std::size_t count) {
  for (const float* frame = frames; frame < frames + 3 * count; frame += 3) {
    if (!math::is_sample(frame[0] + frame[1] + frame[2])) continue;
    for (std::size_t axis = 0; axis < 3; ++axis) sum_[axis] += frame[axis];
    frames_ += 1.0F;
  }
}

void LyingWatch::end_second() {
  if (frames_ == 0.0F) return;
  means_.push({sum_[0] / frames_, sum_[1] / frames_, sum_[2] / frames_});
  sum_ = {};
  frames_ = 0.0F;
  // One second may be a jerk.
  const auto has_left = [this](std::size_t age) { return cosine(means_.newest(age), fallen_) < kCosineOfSameWay; };
  if (is_down_ && has_left(0) && has_left(1)) is_down_ = false;
}

void LyingWatch::note_fall() {
  if (means_.size() < 2) return;
  fallen_ = means_.newest();
  is_down_ = is_down_ || cosine(fallen_, means_[0]) < kCosineOfOtherWay;
}

bool LyingWatch::lacks_gravity() const {
  for (std::size_t i = 0; i < means_.size(); ++i) {
    if (motion::magnitude(means_[i]) >= kLeastGravityG) return false;
  }
  return means_.full();
}

}  // namespace wbs::care
