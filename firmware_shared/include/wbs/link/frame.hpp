// The frame that carries every message: a header, a body and a CRC-32, stuffed by COBS between two zero bytes.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/sink.hpp"

namespace wbs::link {

inline constexpr std::uint8_t kVersion = 1;

// The numbers are stable. Each has its body in messages.hpp.
enum class Type : std::uint8_t {
  kStatus = 1,
  kStream,
  kSamples,
  kBeat,
  kVitals,
  kEcgStrip,
  kAlarm,
  kAlert,
  kClockChanged,
  kAnswer,
  kCurrentSettings,
  // To a device.
  kAcknowledge = 64,
  kMeasure,
  kShowText,
  kSetClock,
  kGetSettings,
  kSetSettings,
  kDownload,
  kCalibrateUpright,
};

constexpr bool is_command(Type type) { return type >= Type::kAcknowledge; }
constexpr bool is_known(Type type) {
  return type >= Type::kStatus && type <= (is_command(type) ? Type::kCalibrateUpright : Type::kCurrentSettings);
}

inline constexpr std::uint32_t kAnyone = 0;
inline constexpr Milliseconds kLatestTime = 0x7FFF'FFFF'FFFF;  // times travel as 48 bits, with a sign

struct Header {
  Type type = Type::kStatus;
  bool stored = false;  // it is sent again until it is acknowledged
  std::uint32_t source = 0;
  std::uint32_t destination = kAnyone;
  std::uint32_t boot = 0;
  std::uint32_t sequence = 0;  // from 0 in each boot; stored and live frames count apart
  Milliseconds time = 0;       // since that boot
  Milliseconds clock = 0;      // Unix time at that boot, or 0 if unknown
};

inline constexpr std::size_t kHeaderSize = 31;
inline constexpr std::size_t kCrcSize = 4;
inline constexpr std::size_t kLargestBody = 512;
inline constexpr std::size_t kLargestPacket = kHeaderSize + kLargestBody + kCrcSize;

// A frame before it is stuffed. Its body starts at kHeaderSize.
using Packet = std::array<std::uint8_t, kLargestPacket>;

// The most bytes that a packet takes on the wire.
constexpr std::size_t stuffed_size(std::size_t packet_size) { return packet_size + packet_size / 254 + 3; }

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

// In frames. Noise between two zeros counts as one.
struct Losses {
  std::uint32_t malformed = 0;  // cut short, or not COBS
  std::uint32_t oversized = 0;
  std::uint32_t bad_crc = 0;
  std::uint32_t unknown_version = 0;
  std::uint32_t unknown_type = 0;
  std::uint32_t missed = 0;  // live frames that never came whole, by the sequence numbers of one source and boot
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
