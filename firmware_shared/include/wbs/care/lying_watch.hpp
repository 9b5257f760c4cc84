// Part of the alarm logic: whether a wearer stays as a fall has left them, however much they shake.
#pragma once

#include <array>
#include <cstddef>

#include "wbs/dsp/math.hpp"
#include "wbs/dsp/ring_buffer.hpp"

namespace wbs::care {

// It follows the mean direction of gravity over each second. A wearer is down while that stays within 30 degrees of
// where it was when the fall was reported, and is at least 45 degrees from where it was before the fall.
class LyingWatch {
 public:
  void push(const float* frames, std::size_t count);  // of three axes, in g
  void end_second();
  void note_fall();

  [[nodiscard]] bool is_down() const { return is_down_; }

  // Whether the last seconds show no gravity, as in a phone's linear acceleration. No fall can then be found.
  [[nodiscard]] bool lacks_gravity() const;

 private:
  using Vector = std::array<float, 3>;

  Vector sum_{};
  float frames_ = 0.0F;
  dsp::RingBuffer<Vector, 7> means_;  // they reach back to before a fall that has just been reported
  Vector fallen_{};
  bool is_down_ = false;
};

}  // namespace wbs::care
