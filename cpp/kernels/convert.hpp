// Turns samples of any NumPy type into float32.
#pragma once

#include <cstddef>

namespace wbs::host {

// Reads `count` values that lie `stride` bytes apart, aligned or not, and writes them `step` floats apart.
using Convert = void (*)(const char* from, std::ptrdiff_t stride, std::size_t count, float* to, std::size_t step);

// For a dtype's kind and size in bytes. Null unless that is float32, float64 or an integer.
Convert converter_for(char kind, std::size_t size);

}  // namespace wbs::host
