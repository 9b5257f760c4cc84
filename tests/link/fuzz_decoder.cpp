// Any bytes, in any chunks, give the same frames; and any packet comes back from its own stuffing.
#include <algorithm>
#include <cstdlib>
#include <vector>

#include "wbs/link/messages.hpp"

namespace {

using namespace wbs::link;
using Bytes = std::vector<std::uint8_t>;

std::vector<Bytes> bodies_in(const std::uint8_t* data, std::size_t size, std::size_t chunk) {
  std::vector<Bytes> bodies;
  Decoder decoder;
  for (std::size_t at = 0; at < size; at += chunk) {
    decoder.push(data + at, std::min(chunk, size - at), [&](const Frame& frame) {
      // From a copy, so that the sanitizer sees a read past its end.
      const Bytes& body = bodies.emplace_back(frame.body, frame.body + frame.body_size);
      with_body_of(type_of(frame.header),
                   [&](auto message) { read_body({frame.header, body.data(), body.size()}, message); });
    });
  }
  return bodies;
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  if (bodies_in(data, size, size) != bodies_in(data, size, 1 + size % 7)) std::abort();

  // Mutations hardly ever pass the CRC, so the input also goes as a type and a body.
  const Bytes body(data + 1, data + std::min(size, 1 + kLargestBody));
  Packet packet{};
  std::copy(body.begin(), body.end(), packet.begin() + kHeaderSize);
  const std::size_t packet_size = seal({data[0]}, body.size(), packet);
  Bytes stuffed(stuffed_size(packet_size));
  const std::size_t length = stuff(packet.data(), packet_size, stuffed.data());
  if (bodies_in(stuffed.data(), length, length) != std::vector<Bytes>{body}) std::abort();
  return 0;
}
