#include "convert.hpp"

#include <cstdint>
#include <cstring>
#include <type_traits>

namespace wbs::host {
namespace {

// NumPy does not promise alignment.
template <class T>
float load(const char* address) {
  T value;
  std::memcpy(&value, address, sizeof value);
  return static_cast<float>(value);
}

template <class T>
void convert(const char* from, std::ptrdiff_t stride, std::size_t count, float* to, std::size_t step) {
  if (stride == sizeof(T) && step == 1) {
    for (std::size_t i = 0; i < count; ++i) to[i] = load<T>(from + i * sizeof(T));
  } else {
    for (std::size_t i = 0; i < count; ++i) to[i * step] = load<T>(from + static_cast<std::ptrdiff_t>(i) * stride);
  }
}

template <class... T>
Convert first_among(char kind, std::size_t size) {
  Convert found = nullptr;
  ((found = kind == (std::is_floating_point_v<T> ? 'f'
                     : std::is_signed_v<T>       ? 'i'
                                                 : 'u') &&
                    size == sizeof(T)
                ? convert<T>
                : found),
   ...);
  return found;
}

}  // namespace

Convert converter_for(char kind, std::size_t size) {
  return first_among<float, double, std::int8_t, std::int16_t, std::int32_t, std::int64_t, std::uint8_t, std::uint16_t,
                     std::uint32_t, std::uint64_t>(kind, size);
}

}  // namespace wbs::host
