// Turns samples of any NumPy type into float32.
#pragma once

#include <cstddef>

namespace wbs::host {

// Reads `count` values that lie `stride` bytes apart, aligned or not, and writes them `step` floats apart.
// T is float, double or an integer of fixed width.
template <class T>
void convert(const char* from, std::ptrdiff_t stride, std::size_t count, float* to, std::size_t step);

}  // namespace wbs::host
