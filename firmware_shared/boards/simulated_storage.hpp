// NOR flash in the caller's memory, whose power can be cut in the middle of a write or an erase.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "wbs/link/storage.hpp"

namespace wbs::boards {

class SimulatedStorage final : public link::Storage {
 public:
  // `memory` holds page_size * page_count bytes, and is taken as it is. A new chip is all 0xFF.
  SimulatedStorage(std::uint8_t* memory, std::uint32_t page_size, std::uint32_t page_count)
      : memory_(memory), page_size_(page_size), page_count_(page_count) {}

  // So many more bytes are written or erased. The next is left half done, and then nothing works until restore_power().
  void cut_power_after(std::uint32_t bytes) { bytes_to_cut_ = bytes; }
  [[nodiscard]] bool powered() const { return powered_; }
  void restore_power() {
    bytes_to_cut_ = -1;
    powered_ = true;
  }

  [[nodiscard]] std::uint32_t page_size() const override { return page_size_; }
  [[nodiscard]] std::uint32_t page_count() const override { return page_count_; }

  bool read(std::uint32_t address, std::uint8_t* bytes, std::size_t count) override {
    if (!reachable(address, count)) return false;
    std::copy_n(memory_ + address, count, bytes);
    return true;
  }

  bool write(std::uint32_t address, const std::uint8_t* bytes, std::size_t count) override {
    if (!reachable(address, count)) return false;
    if (bytes_to_cut_ < 0) {
      for (std::size_t i = 0; i < count; ++i) memory_[address + i] &= bytes[i];
      return true;
    }
    for (std::size_t i = 0; i < count && powered_; ++i) change(memory_[address + i], memory_[address + i] & bytes[i]);
    return powered_;
  }

  bool erase(std::uint32_t page) override {
    if (!powered_ || page >= page_count_) return false;
    if (bytes_to_cut_ < 0) {
      std::fill_n(memory_ + std::size_t{page} * page_size_, page_size_, 0xFF);
      return true;
    }
    for (std::uint32_t i = 0; i < page_size_ && powered_; ++i) change(memory_[page * page_size_ + i], 0xFF);
    return powered_;
  }

 private:
  static constexpr unsigned kTornBits = 0x5A;

  [[nodiscard]] bool reachable(std::uint32_t address, std::size_t count) const {
    const std::uint32_t size = page_size_ * page_count_;
    return powered_ && address <= size && count <= size - address;
  }

  void change(std::uint8_t& byte, std::uint8_t wanted) {
    powered_ = bytes_to_cut_ != 0;
    if (bytes_to_cut_ > 0) --bytes_to_cut_;
    byte = static_cast<std::uint8_t>(powered_ ? wanted : (wanted & kTornBits) | (byte & ~kTornBits));
  }

  std::uint8_t* memory_;
  std::uint32_t page_size_;
  std::uint32_t page_count_;
  std::int64_t bytes_to_cut_ = -1;  // negative for never
  bool powered_ = true;
};

}  // namespace wbs::boards
