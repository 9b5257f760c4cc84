// Whole frames that wait for a slow link.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/link/frame.hpp"

namespace wbs::link {

class SendQueue {
 public:
  static constexpr std::size_t kCapacity = 1408;

  // Stuffs the packet, unless that might leave more than `limit` bytes waiting.
  bool push(const Packet& packet, std::size_t packet_size, std::size_t limit = kCapacity) {
    const std::size_t most = stuffed_size(packet_size);
    if (size() + most > limit) return false;
    if (end_ + most > kCapacity) {
      std::copy(bytes_.data() + begin_, bytes_.data() + end_, bytes_.data());
      end_ -= begin_;
      begin_ = 0;
    }
    end_ += stuff(packet.data(), packet_size, bytes_.data() + end_);
    return true;
  }

  [[nodiscard]] const std::uint8_t* data() const { return bytes_.data() + begin_; }
  [[nodiscard]] std::size_t size() const { return end_ - begin_; }
  void pop(std::size_t count) { begin_ += count; }

 private:
  std::array<std::uint8_t, kCapacity> bytes_{};
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
};

}  // namespace wbs::link
