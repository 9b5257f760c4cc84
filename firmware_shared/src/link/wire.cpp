#include "wbs/link/wire.hpp"

#include <cstring>

#include "wbs/dsp/math.hpp"

namespace wbs::link {

void Wire::move_bytes(std::uint8_t* bytes, std::size_t count) {
  ok_ = ok_ && count <= capacity_ - at_;
  if (!ok_) return;
  if (to_ != nullptr) {
    std::memcpy(to_ + at_, bytes, count);
  } else {
    std::memcpy(bytes, from_ + at_, count);
  }
  at_ += count;
}

std::uint32_t Wire::move_bits(std::uint32_t bits, std::size_t bytes) {
  ok_ = ok_ && bytes <= capacity_ - at_;
  if (!ok_) return bits;
  if (to_ != nullptr) {
    for (std::size_t i = 0; i < bytes; ++i) to_[at_ + i] = static_cast<std::uint8_t>(bits >> (8 * i));
  } else {
    bits = 0;
    for (std::size_t i = 0; i < bytes; ++i) bits |= std::uint32_t{from_[at_ + i]} << (8 * i);
  }
  at_ += bytes;
  return bits;
}

void Wire::finish() {
  const bool is_writing = to_ != nullptr;
  for (std::size_t i = 0; i < addition_count_ && (is_writing ? has_news_ : at_ < capacity_); ++i) {
    const Addition& addition = additions_[i];
    if (addition.size == 1) {
      auto& number = *static_cast<std::uint8_t*>(addition.value);
      const std::uint32_t moved = move_bits(number, 1);
      if (moved <= addition.highest) take(number, moved);  // or else it is newer still, and its stand-in must do
      continue;
    }
    std::uint32_t bits = 0;
    std::memcpy(&bits, addition.value, sizeof bits);
    bits = move_bits(bits, sizeof bits);
    if (ok_ && !is_writing) std::memcpy(addition.value, &bits, sizeof bits);
  }
}

void Wire::move_up_to(std::uint8_t& value, std::size_t highest) {
  const std::uint32_t moved = move_bits(value, 1);
  ok_ = ok_ && moved <= highest;
  take(value, moved);
}

void Wire::move(bool& value) {
  std::uint8_t number = value ? 1 : 0;
  move_up_to(number, 1);
  take(value, number != 0);
}

void Wire::move(std::uint8_t& value) { take(value, move_bits(value, 1)); }
void Wire::move(std::uint16_t& value) { take(value, move_bits(value, 2)); }
void Wire::move(std::uint32_t& value) { take(value, move_bits(value, 4)); }

void Wire::move(std::int16_t& value) { take(value, move_bits(static_cast<std::uint16_t>(value), 2)); }

void Wire::move(std::int32_t& value) { take(value, move_bits(static_cast<std::uint32_t>(value), 4)); }

void Wire::move(std::int64_t& value) {
  const std::uint32_t low = move_bits(static_cast<std::uint32_t>(value), 4);
  const std::uint64_t high = move_bits(static_cast<std::uint32_t>(static_cast<std::uint64_t>(value) >> 32U), 4);
  take(value, high << 32U | low);
}

void Wire::move_48_bits(std::int64_t& value) {
  const std::uint32_t low = move_bits(static_cast<std::uint32_t>(value), 4);
  const auto high =
      static_cast<std::int16_t>(move_bits(static_cast<std::uint16_t>(static_cast<std::uint64_t>(value) >> 32U), 2));
  take(value, std::int64_t{high} * 0x1'0000'0000 + low);
}

void Wire::move(float& value) {
  // Processors differ in the sign of the NaN that they compute.
  constexpr std::uint32_t kNanBits = 0x7FC00000;
  constexpr std::uint32_t kMagnitudeMask = 0x7FFFFFFF;
  constexpr std::uint32_t kInfinityBits = 0x7F800000;
  const std::uint32_t bits = math::bits_of(value);
  take(value, math::from_bits(move_bits((bits & kMagnitudeMask) > kInfinityBits ? kNanBits : bits, 4)));
}

}  // namespace wbs::link
