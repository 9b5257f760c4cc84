// The frame that carries every message: a header, a body and a CRC-32, stuffed by COBS between two zero bytes.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/sink.hpp"
#include "wbs/link/generated/link.hpp"

namespace wbs::link {

inline constexpr std::uint8_t kVersion = 1;

constexpr Type type_of(const Header& header) { return static_cast<Type>(header.type); }
constexpr bool is_command(Type type) { return type >= Type::kAcknowledge; }

inline constexpr std::uint32_t kAnyone = 0;
inline constexpr Milliseconds kLatestTime = 0x7FFF'FFFF'FFFF;  // times travel as 48 bits, with a sign

constexpr bool times_fit(const Header& header) {
  return std::min(header.time_ms, header.clock_ms) >= -kLatestTime - 1 &&
         std::max(header.time_ms, header.clock_ms) <= kLatestTime;
}

inline constexpr std::size_t kHeaderSize = 31;
inline constexpr std::size_t kCrcSize = 4;
inline constexpr std::size_t kLargestBody = 512;
inline constexpr std::size_t kLargestPacket = kHeaderSize + kLargestBody + kCrcSize;

// A frame before it is stuffed. Its body starts at kHeaderSize.
using Packet = std::array<std::uint8_t, kLargestPacket>;

// The most bytes that a packet takes on the wire.
constexpr std::size_t stuffed_size(std::size_t packet_size) { return packet_size + packet_size / 254 + 3; }

static_assert(stuffed_size(kLargestPacket) == kLargestFrame);

// That of zlib and Ethernet. To continue one, pass it as `so_far`.
std::uint32_t crc32(const std::uint8_t* bytes, std::size_t count, std::uint32_t so_far = 0);

// Whether the last four bytes are the CRC of the others.
bool crc_holds(const std::uint8_t* bytes, std::size_t count);

// Puts the header before the body that the packet holds, and the CRC after it. Returns the packet's size.
std::size_t seal(Header header, std::size_t body_size, Packet& packet);

Header header_of(const Packet& packet);

// Writes at most stuffed_size(size) bytes, and returns how many.
std::size_t stuff(const std::uint8_t* packet, std::size_t size, std::uint8_t* out);

struct Frame {
  Header header;
  const std::uint8_t* body = nullptr;  // valid only while the sink runs
  std::size_t body_size = 0;
  std::uint64_t end = 0;  // bytes pushed, up to and with its closing zero
};

// Takes any bytes in any chunks, and starts afresh at each zero. A frame of an unknown type is counted and still
// given, so that it can be forwarded or acknowledged: skip it otherwise. Work per byte is constant.
class Decoder {
 public:
  void push(const std::uint8_t* bytes, std::size_t count, Sink<Frame> sink);

  [[nodiscard]] const Losses& losses() const { return losses_; }

 private:
  void append(const std::uint8_t* bytes, std::size_t count);
  void finish(std::uint64_t end, Sink<Frame> sink);
  void count_missed(const Header& header);

  Packet packet_{};
  Losses losses_;
  std::uint64_t pushed_ = 0;
  std::size_t size_ = 0;  // beyond the packet's once it has overflowed
  std::size_t run_ = 0;   // bytes until the next COBS code
  std::uint32_t source_ = 0;
  std::uint32_t boot_ = 0;
  std::uint32_t expected_ = 0;
  bool following_ = false;  // the last three are set
  bool begun_ = false;
  bool zero_due_ = false;
};

}  // namespace wbs::link
