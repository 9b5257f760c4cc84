// Bodies to and from bytes. schema/link.toml declares them.
#pragma once

#include "wbs/link/frame.hpp"
#include "wbs/link/wire.hpp"

namespace wbs::link {

// False if the body is too short or holds a value out of range. Bytes after the known fields are ignored.
template <class Message>
bool read_body(const Frame& frame, Message& message) {
  Wire wire = Wire::reading(frame.body, frame.body_size);
  fields(wire, message);
  wire.finish();
  return wire.ok();
}

// A writing Wire stores nothing in the fields, so this needs no copy of them.
template <class Message>
void write_fields(Wire& writer, const Message& message) {
  fields(writer, const_cast<Message&>(message));
  writer.finish();
}

// The event's time goes into the frame's header.
inline Alarm alarm_of(const care::AlarmEvent& it) { return {it.kind, it.priority, it.reason, it.raised, it.value}; }

inline Wire body_writer(Packet& packet) { return Wire::writing(packet.data() + kHeaderSize, kLargestBody); }

}  // namespace wbs::link
