#include "wbs/motion/accelerometer.hpp"

namespace wbs::motion {

void Accelerometer::configure(float rate_hz, std::size_t axes) {
  constexpr float kLongestHoldSeconds = 0.25F;
  *this = {};
  axes_ = axes;
  for (dsp::Decimator& decimator : decimators_) decimator.configure(rate_hz, 0.5F * kHighestOutputHz);
  output_hz_ = rate_hz / static_cast<float>(decimators_[0].factor());
  longest_hold_ = math::floor_to_int(kLongestHoldSeconds * rate_hz);
}

bool Accelerometer::step(const float* frame, Acceleration& output) {
  constexpr float kLargestG = 32.0F;
  const Acceleration input{frame[0], frame[1], axes_ == 3 ? frame[2] : 0.0F};
  const float squares = dot(input, input);
  if (squares > 0.0F && squares <= math::square(kLargestG)) {
    held_ = input;
    hold_left_ = longest_hold_;
  } else if (hold_left_ > 0) {
    --hold_left_;
  } else {
    held_.fill(math::kNan);
  }
  bool complete = false;
  for (std::size_t axis = 0; axis < held_.size(); ++axis) complete = decimators_[axis].step(held_[axis], output[axis]);
  return complete;
}

}  // namespace wbs::motion
