// The node's command handler. A command is remembered before it takes effect, so that a power cut never doubles it.
#include "wbs/device/node.hpp"

namespace wbs::device {
namespace {

using link::Outcome;
using link::Type;

// The same for a command and its repetition, whenever that is sent. Never 0.
std::uint32_t fingerprint(const link::Frame& frame) {
  const link::Header& header = frame.header;
  std::array<std::uint32_t, 4> identity{static_cast<std::uint32_t>(header.type), header.source, header.boot,
                                        header.sequence};
  std::array<std::uint8_t, sizeof identity> bytes{};
  link::Wire::writing(bytes.data(), bytes.size())("identity", identity);
  const std::uint32_t crc = link::crc32(frame.body, frame.body_size, link::crc32(bytes.data(), bytes.size()));
  return crc == 0 ? 1 : crc;
}

// Well-formed UTF-8 without control characters, which a display or a terminal might obey.
bool is_plain_text(const std::uint8_t* text, std::size_t size) {
  constexpr std::array<std::uint32_t, 4> kLeast{0x20, 0xA0, 0x800, 0x10000};  // by the bytes that follow the first
  constexpr std::uint32_t kLastCodePoint = 0x10FFFF;
  constexpr std::uint32_t kFirstSurrogate = 0xD800;
  constexpr std::uint32_t kSurrogatesEnd = 0xE000;
  for (std::size_t at = 0; at < size;) {
    const std::uint8_t first = text[at++];
    if ((first >= 0x7F && first < 0xC0) || first >= 0xF8) return false;
    const std::size_t following = first < 0x80 ? 0 : first < 0xE0 ? 1 : first < 0xF0 ? 2 : 3;
    std::uint32_t point = first & (0x7FU >> following);
    for (std::size_t i = 0; i < following; ++i) {
      if (at == size || (text[at] & 0xC0U) != 0x80) return false;
      point = point << 6U | (text[at++] & 0x3FU);
    }
    if (point < kLeast[following] || point > kLastCodePoint || (point >= kFirstSurrogate && point < kSurrogatesEnd))
      return false;
  }
  return size > 0;
}

}  // namespace

void Node::handle(const link::Frame& frame, Requests& requests) {
  const link::Header& header = frame.header;
  const bool to_me = header.destination == config_.id;
  if (!link::is_command(type_of(header)) || !(to_me || header.destination == link::kAnyone)) return;
  if (type_of(header) == Type::kAcknowledge) {
    link::Acknowledge acknowledge;
    if (to_me && link::read_body(frame, acknowledge)) {
      outbox_.acknowledge(acknowledge.boot, acknowledge.sequence);
      outbox_at_ = now_;
    } else {
      ++unreadable_;
    }
    return;
  }
  link::Answer answer{header.boot, header.sequence};
  answer.outcome = carry_out(frame, requests, answer.refused);
  send_live(Type::kAnswer, write_body(answer), now_, header.source);
}

Outcome Node::carry_out(const link::Frame& frame, Requests& requests, link::Setting& refused) {
  const std::uint32_t command = fingerprint(frame);
  if (memory_.has_done(command) || command == unsaved_command_) return Outcome::kDone;
  switch (type_of(frame.header)) {
    case Type::kMeasure: {
      link::Measure measure;
      if (!link::read_body(frame, measure)) return Outcome::kRefused;
      const auto sensors = static_cast<care::Bits>(measure.sensors & config_.sensors);
      if (sensors == 0) return Outcome::kUnsupported;
      remember(command);
      requests.measure |= sensors;
      return Outcome::kDone;
    }
    case Type::kShowText: {
      const Outcome outcome = show_text(frame, command);
      requests.text_shown = requests.text_shown || outcome == Outcome::kDone;
      return outcome;
    }
    case Type::kSetClock:
      return set_clock(frame, command);
    case Type::kGetSettings:
      send_live(Type::kSettings, write_body(settings()), now_, frame.header.source);
      return Outcome::kDone;
    case Type::kSetSettings: {
      const Outcome outcome = set_settings(frame, command, refused);
      requests.settings_changed = requests.settings_changed || outcome == Outcome::kDone;
      return outcome;
    }
    case Type::kDownload:
      outbox_.retry_now();
      uploading_ = downloading_ = true;
      outbox_at_ = status_at_ = now_;
      return Outcome::kDone;
    case Type::kCalibrateUpright:
      if (!config_.calibrates_upright) return Outcome::kUnsupported;
      remember(command);
      requests.calibrate_upright = true;
      return Outcome::kDone;
    default:
      return Outcome::kUnsupported;
  }
}

Outcome Node::set_settings(const link::Frame& frame, std::uint32_t command, link::Setting& refused) {
  link::SetSettings change{{}, settings()};
  if (!link::read_body(frame, change)) return Outcome::kRefused;
  refused = link::first_refused(change.values);
  return save(change.values, command);
}

Outcome Node::show_text(const link::Frame& frame, std::uint32_t command) {
  if (!config_.shows_text) return Outcome::kUnsupported;
  link::ShowText show;
  if (!link::read_body(frame, show) || !is_plain_text(show.text.data(), show.size)) return Outcome::kRefused;
  remember(command);
  board_->indicate(Urgency::kNotice, reinterpret_cast<const char*>(show.text.data()), show.size);
  return Outcome::kDone;
}

Outcome Node::set_clock(const link::Frame& frame, std::uint32_t command) {
  link::SetClock set;
  if (!link::read_body(frame, set) || set.now <= now_ || set.now > link::kLatestTime) return Outcome::kRefused;
  remember(command);
  const link::ClockChanged changed{clock_};
  clock_ = set.now - now_;
  send(changed, now_, Delivery::kStore);
  return Outcome::kDone;
}

Outcome Node::save(const Settings& settings, std::uint32_t command) {
  if (link::first_refused(settings) != link::Setting::kNone) return Outcome::kRefused;
  if (memory_.save(settings, command, packet_)) return Outcome::kDone;
  ++memory_faults_;
  return Outcome::kStorageFault;
}

// A device with a broken storage still measures and shows messages, and then knows only its last command again.
void Node::remember(std::uint32_t command) {
  if (save(settings(), command) != Outcome::kDone) unsaved_command_ = command;
}

}  // namespace wbs::device
