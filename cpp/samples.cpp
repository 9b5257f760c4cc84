#include "samples.hpp"

#include <cstdint>

#include "kernels/convert.hpp"

namespace wbs::host {
namespace {

template <class T, class... Others>
auto converter_for(const py::dtype& dtype) {
  if (dtype.normalized_num() == py::dtype::num_of<T>() && dtype.byteorder() != '>') return &convert<T>;
  if constexpr (sizeof...(Others) > 0) {
    return converter_for<Others...>(dtype);
  } else {
    throw py::type_error("samples must be float32, float64 or integers");
  }
}

}  // namespace

Samples::Samples(const py::array& array)
    : data_(static_cast<const char*>(array.data())),
      convert_(converter_for<double, float, std::int16_t, std::int32_t, std::int64_t, std::int8_t, std::uint8_t,
                             std::uint16_t, std::uint32_t, std::uint64_t>(array.dtype())) {
  if (array.ndim() != 1 && array.ndim() != 2) throw py::value_error("samples must be (n,) or (n, channels)");
  frames_ = static_cast<std::size_t>(array.shape(0));
  frame_stride_ = array.strides(0);
  if (array.ndim() == 2) {
    channels_ = static_cast<std::size_t>(array.shape(1));
    channel_stride_ = array.strides(1);
  }
}

const char* Samples::address(std::size_t frame, std::size_t channel) const {
  return data_ + static_cast<std::ptrdiff_t>(frame) * frame_stride_ +
         static_cast<std::ptrdiff_t>(channel) * channel_stride_;
}

void Samples::read_channel(std::size_t channel, std::size_t first, std::size_t count, float* out) const {
  convert_(address(first, channel), frame_stride_, count, out, 1);
}

void Samples::read_frames(std::size_t first, std::size_t count, float* out) const {
  if (frame_stride_ == channel_stride_ * static_cast<std::ptrdiff_t>(channels_)) {
    convert_(address(first, 0), channel_stride_, count * channels_, out, 1);
    return;
  }
  for (std::size_t channel = 0; channel < channels_; ++channel) {
    convert_(address(first, channel), frame_stride_, count, out + channel, channels_);
  }
}

}  // namespace wbs::host
