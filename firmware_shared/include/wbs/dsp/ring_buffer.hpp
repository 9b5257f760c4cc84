// The latest values of a stream.
#pragma once

#include <array>
#include <cstddef>

namespace wbs::dsp {

// Every operation takes constant time. An index must be below size(); a power of two as capacity is cheapest.
template <class T, std::size_t Capacity>
class RingBuffer {
 public:
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] bool full() const { return size_ == Capacity; }
  void clear() { first_ = size_ = 0; }

  // When full, this forgets the oldest value.
  void push(const T& value) {
    values_[wrap(first_ + size_)] = value;
    if (full()) {
      first_ = wrap(first_ + 1);
    } else {
      ++size_;
    }
  }

  void drop_oldest(std::size_t count = 1) {
    first_ = wrap(first_ + count);
    size_ -= count;
  }

  // Index 0 is the oldest value.
  T& operator[](std::size_t index) { return values_[wrap(first_ + index)]; }
  const T& operator[](std::size_t index) const { return values_[wrap(first_ + index)]; }

  // Age 0 is the newest value.
  T& newest(std::size_t age = 0) { return (*this)[size_ - 1 - age]; }
  [[nodiscard]] const T& newest(std::size_t age = 0) const { return (*this)[size_ - 1 - age]; }

 private:
  static constexpr std::size_t wrap(std::size_t index) {
    if constexpr ((Capacity & (Capacity - 1)) == 0) return index & (Capacity - 1);
    return index >= Capacity ? index - Capacity : index;
  }

  std::array<T, Capacity> values_{};
  std::size_t first_ = 0;
  std::size_t size_ = 0;
};

}  // namespace wbs::dsp
