// A sliding sum that cannot drift.
#pragma once

#include <array>
#include <cstddef>

namespace wbs::dsp {

// The sum of the latest `length` values, with zeros before the first. It never subtracts, so a value that has left the
// window leaves no rounding error behind, and a sum of squares is never negative. The values come in rounds of
// `length`, and the window is the end of the last round and the start of this one. Three additions a value on average,
// and `length` at the end of a round.
template <std::size_t MaxLength>
class WindowSum {
 public:
  // `length` is from 1 to MaxLength.
  void restart(std::size_t length) {
    slots_.fill(0.0F);
    length_ = length;
    next_ = 0;
    this_round_ = 0.0F;
  }

  float step(float value) {
    this_round_ += value;
    const float sum = slots_[next_] + this_round_;
    slots_[next_] = value;
    if (++next_ == length_) end_round();
    return sum;
  }

 private:
  void end_round() {
    float later = 0.0F;
    while (next_ > 0) {
      const float value = slots_[--next_];
      slots_[next_] = later;
      later += value;
    }
    this_round_ = 0.0F;
  }

  // Before next_, this round's values. From there on, the sum of those that came after the slot in the last round.
  std::array<float, MaxLength> slots_{};
  std::size_t length_ = 1;
  std::size_t next_ = 0;
  float this_round_ = 0.0F;
};

}  // namespace wbs::dsp
