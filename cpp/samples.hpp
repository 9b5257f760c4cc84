// Reads a NumPy array as float32, a block at a time, without copying it whole.
#pragma once

#include <pybind11/numpy.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdlib>
#include <vector>

namespace wbs::host {

namespace py = pybind11;

// A view of an (n,) or (n, channels) array of float32, float64 or integers, with any strides. Make it while holding
// the GIL; reading needs none. The array must outlive it.
class Samples {
 public:
  // Small enough that a converted block stays in the first-level cache.
  static constexpr std::size_t kBlock = 1024;

  explicit Samples(const py::array& array);

  [[nodiscard]] std::size_t frames() const { return frames_; }
  [[nodiscard]] std::size_t channels() const { return channels_; }

  // Whether a frame's channels lie closer together than a channel's frames, and so share cache lines.
  [[nodiscard]] bool interleaved() const {
    return channels_ > 1 && std::abs(channel_stride_) < std::abs(frame_stride_);
  }

  void read_channel(std::size_t channel, std::size_t first, std::size_t count, float* out) const;

  // Writes count * channels() values, a frame after the other.
  void read_frames(std::size_t first, std::size_t count, float* out) const;

  // Calls visit(first, count) for consecutive blocks of at most kBlock frames.
  template <class Visit>
  void for_each_block(const Visit& visit) const {
    for (std::size_t first = 0; first < frames_; first += kBlock) visit(first, std::min(kBlock, frames_ - first));
  }

 private:
  using Convert = void (*)(const char* from, std::ptrdiff_t stride, std::size_t count, float* to, std::size_t step);

  [[nodiscard]] const char* address(std::size_t frame, std::size_t channel) const;

  const char* data_;
  std::size_t frames_ = 0;
  std::size_t channels_ = 1;
  std::ptrdiff_t frame_stride_ = 0;
  std::ptrdiff_t channel_stride_ = 0;
  Convert convert_;
};

using Floats = std::array<float, Samples::kBlock>;

// An empty float32 array of the same shape.
inline py::array_t<float> shaped_like(const py::array& array) {
  return py::array_t<float>(std::vector<py::ssize_t>(array.shape(), array.shape() + array.ndim()));
}

}  // namespace wbs::host
