// A message's frame, for a firmware that has no whole device.
#pragma once

#include "state.hpp"
#include "wbs/link/messages.hpp"

namespace wbs::c {

template <class Message, class Given>
std::size_t encode(const wbs_frame_header* given, const Given* message, std::uint8_t* bytes, std::size_t capacity) {
  if (given == nullptr || message == nullptr || bytes == nullptr) return 0;
  auto header = from_c<link::Header>(*given);
  header.type = static_cast<std::uint8_t>(Message::kType);
  link::Packet packet;
  link::Wire wire = link::body_writer(packet);
  link::write_fields(wire, from_c<Message>(*message));
  if (!wire.ok() || !link::times_fit(header)) return 0;
  const std::size_t size = link::seal(header, wire.size(), packet);
  return link::stuffed_size(size) <= capacity ? link::stuff(packet.data(), size, bytes) : 0;
}

}  // namespace wbs::c
