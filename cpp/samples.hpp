// Reads a NumPy array as float32, a block at a time, without copying it whole.
#pragma once

#include <pybind11/numpy.h>

#include <cstdlib>
#include <vector>

#include "kernels/convert.hpp"

namespace wbs::host {

namespace py = pybind11;

// A view of an (n,) or (n, channels) array of float32, float64 or integers, with any strides. Make it while holding
// the GIL; reading needs none. The array must outlive it.
class Samples {
 public:
  // Small enough that a converted block stays in the first-level cache.
  static constexpr std::size_t kBlock = 1024;

  explicit Samples(const py::array& array)
      : data_(static_cast<const char*>(array.data())), convert_(converter_for(array.dtype().kind(), array.itemsize())) {
    if (convert_ == nullptr || array.dtype().byteorder() == '>')
      throw py::type_error("samples must be native floats or integers");
    if (array.ndim() != 1 && array.ndim() != 2) throw py::value_error("samples must be (n,) or (n, channels)");
    frames_ = array.shape(0);
    frame_stride_ = array.strides(0);
    if (array.ndim() == 2) channels_ = array.shape(1), channel_stride_ = array.strides(1);
  }

  [[nodiscard]] std::size_t frames() const { return frames_; }
  [[nodiscard]] std::size_t channels() const { return channels_; }

  // Whether a frame's channels lie closer together than a channel's frames, and so share cache lines.
  [[nodiscard]] bool interleaved() const {
    return channels_ > 1 && std::abs(channel_stride_) < std::abs(frame_stride_);
  }

  void read_channel(std::size_t channel, std::size_t first, std::size_t count, float* out, std::size_t step = 1) const {
    convert_(address(first) + static_cast<std::ptrdiff_t>(channel) * channel_stride_, frame_stride_, count, out, step);
  }

  // Writes count * channels() values, a frame after the other.
  void read_frames(std::size_t first, std::size_t count, float* out) const {
    if (frame_stride_ == channel_stride_ * channels_)
      return convert_(address(first), channel_stride_, count * channels(), out, 1);
    for (std::size_t channel = 0; channel < channels(); ++channel)
      read_channel(channel, first, count, out + channel, channels());
  }

 private:
  [[nodiscard]] const char* address(std::size_t frame) const {
    return data_ + static_cast<std::ptrdiff_t>(frame) * frame_stride_;
  }

  const char* data_;
  Convert convert_;
  std::ptrdiff_t frames_ = 0;
  std::ptrdiff_t channels_ = 1;
  std::ptrdiff_t frame_stride_ = 0;
  std::ptrdiff_t channel_stride_ = 0;
};

// An empty float32 array of the same shape.
inline py::array_t<float> shaped_like(const py::array& array) {
  return py::array_t<float>(std::vector<py::ssize_t>(array.shape(), array.shape() + array.ndim()));
}

}  // namespace wbs::host
