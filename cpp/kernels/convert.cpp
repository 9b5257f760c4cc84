#include "convert.hpp"

#include <cstdint>
#include <cstring>

namespace wbs::host {
namespace {

// NumPy does not promise alignment.
template <class T>
float load(const char* address) {
  T value;
  std::memcpy(&value, address, sizeof value);
  return static_cast<float>(value);
}

}  // namespace

template <class T>
void convert(const char* from, std::ptrdiff_t stride, std::size_t count, float* to, std::size_t step) {
  if (stride == sizeof(T) && step == 1) {
    for (std::size_t i = 0; i < count; ++i) to[i] = load<T>(from + i * sizeof(T));
  } else {
    for (std::size_t i = 0; i < count; ++i) to[i * step] = load<T>(from + static_cast<std::ptrdiff_t>(i) * stride);
  }
}

template void convert<float>(const char*, std::ptrdiff_t, std::size_t, float*, std::size_t);
template void convert<double>(const char*, std::ptrdiff_t, std::size_t, float*, std::size_t);
template void convert<std::int8_t>(const char*, std::ptrdiff_t, std::size_t, float*, std::size_t);
template void convert<std::int16_t>(const char*, std::ptrdiff_t, std::size_t, float*, std::size_t);
template void convert<std::int32_t>(const char*, std::ptrdiff_t, std::size_t, float*, std::size_t);
template void convert<std::int64_t>(const char*, std::ptrdiff_t, std::size_t, float*, std::size_t);
template void convert<std::uint8_t>(const char*, std::ptrdiff_t, std::size_t, float*, std::size_t);
template void convert<std::uint16_t>(const char*, std::ptrdiff_t, std::size_t, float*, std::size_t);
template void convert<std::uint32_t>(const char*, std::ptrdiff_t, std::size_t, float*, std::size_t);
template void convert<std::uint64_t>(const char*, std::ptrdiff_t, std::size_t, float*, std::size_t);

}  // namespace wbs::host
