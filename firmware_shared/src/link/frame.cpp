#include "wbs/link/frame.hpp"

#include <algorithm>
#include <cstring>

#include "wbs/link/wire.hpp"

namespace wbs::link {
namespace {

constexpr std::uint8_t kLongestRun = 0xFF;  // the COBS code for 254 bytes with no zero after them
constexpr std::uint8_t kStoredFlag = 1;
constexpr std::uint32_t kCrcPolynomial = 0xEDB88320;  // CRC-32, bits reversed

// A build for size takes half a byte at a time, and saves 960 bytes of table.
#ifdef __OPTIMIZE_SIZE__
constexpr unsigned kCrcBits = 4;
#else
constexpr unsigned kCrcBits = 8;
#endif

constexpr auto kCrcTable = [] {
  std::array<std::uint32_t, std::size_t{1} << kCrcBits> table{};
  for (std::uint32_t index = 0; index < table.size(); ++index) {
    std::uint32_t crc = index;
    for (unsigned bit = 0; bit < kCrcBits; ++bit) crc = (crc >> 1U) ^ ((crc & 1U) != 0 ? kCrcPolynomial : 0);
    table[index] = crc;
  }
  return table;
}();

std::uint32_t crc_step(std::uint32_t crc) { return (crc >> kCrcBits) ^ kCrcTable[crc % kCrcTable.size()]; }

void move_header(Wire wire, Header& header) {
  std::uint8_t version = kVersion;
  std::uint8_t flags = header.stored ? kStoredFlag : 0;
  wire("version", version);
  wire("type", header.type);
  wire("flags", flags);
  wire("source", header.source);
  wire("destination", header.destination);
  wire("boot", header.boot);
  wire("sequence", header.sequence);
  wire.move_48_bits(header.time_ms);
  wire.move_48_bits(header.clock_ms);
  header.stored = (flags & kStoredFlag) != 0;
}

}  // namespace

std::uint32_t crc32(const std::uint8_t* bytes, std::size_t count, std::uint32_t so_far) {
  std::uint32_t crc = ~so_far;
  for (std::size_t i = 0; i < count; ++i) {
    crc = crc_step(crc ^ bytes[i]);
    if constexpr (kCrcBits == 4) crc = crc_step(crc);
  }
  return ~crc;
}

bool crc_holds(const std::uint8_t* bytes, std::size_t count) {
  constexpr std::uint32_t kResidue = 0x2144DF1C;  // of any bytes followed by their own CRC
  return count > kCrcSize && crc32(bytes, count) == kResidue;
}

std::size_t seal(Header header, std::size_t body_size, Packet& packet) {
  move_header(Wire::writing(packet.data(), kHeaderSize), header);
  const std::size_t size = kHeaderSize + body_size;
  std::uint32_t crc = crc32(packet.data(), size);
  Wire::writing(packet.data() + size, kCrcSize)("crc", crc);
  return size + kCrcSize;
}

Header header_of(const Packet& packet) {
  Header header;
  move_header(Wire::reading(packet.data(), kHeaderSize), header);
  return header;
}

std::size_t stuff(const std::uint8_t* packet, std::size_t size, std::uint8_t* out) {
  out[0] = 0;
  std::size_t code_at = 1;
  std::size_t at = 2;
  for (std::size_t i = 0; i < size; ++i) {
    if (packet[i] != 0) out[at++] = packet[i];
    if (packet[i] == 0 || at - code_at == kLongestRun) {
      out[code_at] = static_cast<std::uint8_t>(at - code_at);
      code_at = at++;
    }
  }
  out[code_at] = static_cast<std::uint8_t>(at - code_at);
  out[at] = 0;
  return at + 1;
}

void Decoder::push(const std::uint8_t* bytes, std::size_t count, Sink<Frame> sink) {
  for (std::size_t i = 0; i < count;) {
    if (bytes[i] == 0) {
      ++i;
      if (begun_) finish(pushed_ + i, sink);
      size_ = run_ = 0;
      begun_ = zero_due_ = false;
    } else if (run_ == 0) {
      const std::uint8_t zero = 0;
      if (zero_due_) append(&zero, 1);
      begun_ = true;
      zero_due_ = bytes[i] != kLongestRun;
      run_ = bytes[i++] - 1U;
    } else {
      const std::uint8_t* from = bytes + i;
      const auto length = static_cast<std::size_t>(std::find(from, from + std::min(run_, count - i), 0) - from);
      append(from, length);
      run_ -= length;
      i += length;
    }
  }
  pushed_ += count;
}

void Decoder::append(const std::uint8_t* bytes, std::size_t count) {
  if (size_ + count <= packet_.size()) std::memcpy(packet_.data() + size_, bytes, count);
  size_ = std::min(size_ + count, packet_.size() + 1);
}

void Decoder::finish(std::uint64_t end, Sink<Frame> sink) {
  if (size_ > packet_.size()) {
    ++losses_.oversized;
  } else if (run_ != 0 || size_ < kHeaderSize + kCrcSize) {
    ++losses_.malformed;
  } else if (!crc_holds(packet_.data(), size_)) {
    ++losses_.bad_crc;
  } else if (packet_[0] != kVersion) {
    ++losses_.unknown_version;
  } else {
    const Header header = header_of(packet_);
    if (!is_known(type_of(header))) ++losses_.unknown_type;
    if (!header.stored && !is_command(type_of(header))) count_missed(header);
    sink({header, packet_.data() + kHeaderSize, size_ - kHeaderSize - kCrcSize, end});
  }
}

void Decoder::count_missed(const Header& header) {
  const bool same_source = following_ && header.source == source_;
  const std::uint32_t ahead = header.sequence - (header.boot == boot_ ? expected_ : 0);
  constexpr std::uint32_t kHalfOfSequences = 1U << 31U;  // they wrap, so this far ahead is behind
  const bool late = ahead >= kHalfOfSequences;
  if (same_source && late) return;
  if (same_source) losses_.missed += ahead;
  following_ = true;
  source_ = header.source;
  boot_ = header.boot;
  expected_ = header.sequence + 1;
}

}  // namespace wbs::link
