// Order statistics of a few values.
#pragma once

#include <cstddef>

namespace wbs::dsp {

// Ascending insertion sort: little code, and the fastest for the few dozen values that stages keep. No NaN.
inline void sort(float* values, std::size_t count) {
  for (std::size_t next = 1; next < count; ++next) {
    const float value = values[next];
    std::size_t place = next;
    for (; place > 0 && values[place - 1] > value; --place) values[place] = values[place - 1];
    values[place] = value;
  }
}

// Sorts `values`, of which there must be at least one.
inline float median(float* values, std::size_t count) {
  sort(values, count);
  return 0.5F * (values[(count - 1) / 2] + values[count / 2]);
}

}  // namespace wbs::dsp
