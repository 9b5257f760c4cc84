// The bytes of a NumPy table: a bool takes one, and any other number eight. Times become seconds.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <type_traits>

#include "wbs/dsp/stage.hpp"

namespace wbs::host {

struct Rows {
  double fs = 0.0;
  std::int64_t channel = 0;
  std::string bytes;

  template <class Number>
  void append(Number number) {
    bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
  }

  template <class Value>
  void add(const Value& value) {
    if constexpr (std::is_class_v<Value>) {
      add_columns(*this, value);
    } else {
      append(static_cast<std::conditional_t<std::is_floating_point_v<Value>, double, std::int64_t>>(value));
    }
  }

  template <class Item, std::size_t kCount>
  void add(const std::array<Item, kCount>& items) {
    for (const Item& item : items) add(item);
  }

  void add(bool value) { append(value); }
  void add(Instant time) { append(samples(time) / fs); }
  // These are no table, but samples as they are.
  void add(Block block) { bytes.append(reinterpret_cast<const char*>(block.samples), block.count * sizeof(float)); }
  // By the core's own rate, so that a whole second stays whole.
  void second(Instant time) { append(samples(time) / static_cast<double>(static_cast<float>(fs))); }
  void clock(Instant time) { append(samples(time) / 1000.0); }

  [[nodiscard]] double after(Instant time, float seconds) const {
    return samples(time) / fs + static_cast<double>(seconds);
  }
  static double samples(Instant time) { return static_cast<double>(time.sample) + static_cast<double>(time.fraction); }
};

}  // namespace wbs::host
