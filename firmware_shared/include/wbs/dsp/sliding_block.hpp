// A block of samples with its recent past directly before it, so that loops over it need no wrapping and vectorize.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

namespace wbs::dsp {

// Write up to MaxBlock samples from fresh() on, use them together with the past at negative indices, then advance().
// The past is moved only when the room runs out, so small blocks stay cheap.
template <std::size_t MaxPast, std::size_t MaxBlock>
class SlidingBlock {
 public:
  // Keeps `past` samples, at most MaxPast, and sets them to `value`.
  void fill(std::size_t past, float value) {
    past_ = next_ = past;
    std::fill_n(values_.begin(), past, value);
  }

  // Room for `count` more samples.
  float* fresh(std::size_t count) {
    if (next_ + count > values_.size()) {
      std::copy_n(values_.data() + (next_ - past_), past_, values_.begin());
      next_ = past_;
    }
    return values_.data() + next_;
  }

  void advance(std::size_t count) { next_ += count; }

  // Just past the newest sample. What has been advanced over since the last fresh(), and the past before it, is valid.
  [[nodiscard]] const float* end() const { return values_.data() + next_; }

 private:
  std::array<float, MaxPast + MaxBlock> values_{};
  std::size_t past_ = 0;
  std::size_t next_ = 0;
};

}  // namespace wbs::dsp
