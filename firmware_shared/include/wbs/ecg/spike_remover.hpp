// Takes pacing spikes out of one lead, so that a spike alone is no beat, and remembers where they were.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/sliding_block.hpp"
#include "wbs/dsp/status.hpp"

namespace wbs::ecg {

// A spike is a sample that stands above or below both of its neighbors at about 5 ms, by four times what the signal
// changes in the 5 ms beyond them. No QRS complex is that sharp. It is replaced by the mean of the two. Below 240 Hz
// the two cannot be told apart, and nothing is removed.
class SpikeRemover {
 public:
  static constexpr std::size_t kMostInput = kMaxRateHz > 1000 ? 1024 : 32;

  struct Heights {
    float inside = 0.0F;
    float around = 0.0F;
  };

  void configure(float rate_hz);

  // Takes samples that lie `stride` apart, up to kMostInput before each clean().
  void gather(const float* samples, std::size_t stride, std::size_t count);
  [[nodiscard]] std::size_t gathered() const { return gathered_; }

  // Returns how many it wrote. They keep their numbers, but the last few are held back until the next time. To get
  // them at the end, gather delay() samples of NaN.
  std::size_t clean(float* out);
  [[nodiscard]] std::size_t delay() const { return 2 * reach_; }

  // The tallest spike in about the 0.15 s before a sample of the last 3 s, and in the 0.25 s after that.
  [[nodiscard]] Heights before(std::int64_t sample) const;

 private:
  static constexpr std::size_t kMostReach = kMaxRateHz / 200 + 1;
  static constexpr std::size_t kCells = kMaxRateHz > 1000 ? 128 : 48;

  [[nodiscard]] float tallest(std::int64_t first_cell, std::int64_t last_cell) const;

  dsp::SlidingBlock<4 * kMostReach, kMostInput> raw_;
  std::array<float, kCells> heights_{};  // of the tallest spike in each 64 ms
  std::size_t reach_ = 0;
  std::size_t gathered_ = 0;
  std::size_t to_skip_ = 0;
  std::int64_t cell_ = 0;
  std::size_t place_ = 0;  // of that cell in heights_
  std::size_t cell_length_ = 1;
  std::size_t cell_filled_ = 0;
};

}  // namespace wbs::ecg
