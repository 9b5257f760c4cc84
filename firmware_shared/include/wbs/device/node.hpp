// What all four devices share: identity, time, settings, commands, and the way out for samples and results.
//
// Call poll() once a tick, and act on what it returns. Nothing here waits for the link: a live frame that finds no room
// is dropped and counted, and a stored one stays in the outbox until it is acknowledged. No command reaches an output
// of the board; it can only ask the device for a measurement.
#pragma once

#include <cstddef>
#include <cstdint>

#include "wbs/care/results.hpp"
#include "wbs/device/board.hpp"
#include "wbs/device/generated/devices.hpp"
#include "wbs/device/memory.hpp"
#include "wbs/link/messages.hpp"
#include "wbs/link/outbox.hpp"
#include "wbs/link/send_queue.hpp"

namespace wbs::device {

using link::Settings;

inline Settings settings_of(const Defaults& defaults) {
  Settings settings;
  settings.spo2_curve = defaults.spo2_curve;
  settings.alarm_limits = defaults.alarm_limits;
  settings.streaming = !defaults.results_only;
  return settings;
}

struct NodeConfig {
  link::DeviceKind kind = link::DeviceKind::kRing;
  std::uint32_t id = 1;     // a pseudonym, and not 0
  care::Bits sensors = 0;   // of care::Sensor: what Measure may ask for
  bool shows_text = false;  // the device has a display
  bool calibrates_upright = false;
  std::uint32_t status_period_seconds = 5;  // from 1 to a week
};

// What commands have asked of the device since the last poll.
struct Requests {
  care::Bits measure = 0;          // of care::Sensor
  bool settings_changed = false;   // configure the stages again from settings()
  bool calibrate_upright = false;  // measure it, and pass it to change_settings()
  bool text_shown = false;         // Board::indicate was called with a notice
};

enum class Delivery : std::uint8_t {
  kLive,    // now or never
  kStore,   // kept for the next upload
  kReport,  // kept, and starts an upload
  kAlarm,   // kept, and sent before all else
};

// Gathers raw samples into frames, for Node::stream(). A device owns one for each set of channels.
class SampleStream {
 public:
  // kBadParameter unless there are 1 to kMostChannels channels, and kBadRate unless the rate is from 1 Hz.
  Status configure(const link::Stream& description);

 private:
  friend class Node;

  link::Stream description_;
  link::Samples samples_;
  Milliseconds time_ = 0;  // of the first sample gathered
  Milliseconds describe_at_ = 0;
  std::int64_t next_ = 0;
  std::uint8_t full_size_ = 0;
};

class Node {
 public:
  Node();  // out of line, so that an image has its code once

  // Counts the boot and loads the settings, or else takes the defaults. kBadParameter for a bad configuration or
  // defaults, or a storage with under 7 pages of 512 bytes or 5 of 1024. kNewerStorage for one that a later release
  // wrote. One that fails is no error here: results then go out live, and the status says so.
  Status start(Board& board, const NodeConfig& config, const Settings& defaults = {});

  // Handles commands, and sends what is due and what the link takes.
  Requests poll();

  // Device time: Board::uptime() at the last poll.
  [[nodiscard]] Milliseconds now() const { return now_; }

  // Unix time at device time 0, or 0 until the clock is set. A reboot forgets it.
  [[nodiscard]] Milliseconds clock() const { return clock_; }

  [[nodiscard]] std::uint32_t boot() const { return memory_.boot(); }
  [[nodiscard]] const Settings& settings() const { return memory_.settings(); }
  [[nodiscard]] link::DeviceStatus status() const;

  // Unless it gives kDone, nothing has changed.
  link::Outcome change_settings(const Settings& settings) { return save(settings, 0); }

  // For Vitals, EcgStrip, Alarm, Alert and Beat. `time` is the device time that it describes. Live beats need
  // `streaming`.
  template <class Message>
  void send(const Message& message, Milliseconds time, Delivery delivery = Delivery::kLive) {
    dispatch(Message::kType, write_body(message), time, delivery);
  }

  // One sample period: a count for each channel, or kNoSample, taken now. `index` counts periods, and a jump in it is a
  // gap. Counts beyond 24 bits around the channel's zero stay at the rail. A frame leaves when it is full or holds
  // 0.2 s, and the description goes before it every 2 s. Does nothing unless `streaming` is set.
  void stream(SampleStream& stream, std::int64_t index, const std::int32_t* counts);

  // Sends what is gathered, as when a sensor is switched off.
  void flush(SampleStream& stream);

  // Sends all that is stored, until it is acknowledged.
  void upload() { uploading_ = true; }

 private:
  template <class Message>
  std::size_t write_body(const Message& message) {
    link::Wire wire = link::body_writer(packet_);
    link::write_fields(wire, message);
    return wire.size();
  }

  void dispatch(link::Type type, std::size_t body_size, Milliseconds time, Delivery delivery);
  bool send_live(link::Type type, std::size_t body_size, Milliseconds time, std::uint32_t destination = link::kAnyone);
  void send_stored();
  void send_status();
  void drain();

  void handle(const link::Frame& frame, Requests& requests);
  link::Outcome carry_out(const link::Frame& frame, Requests& requests, link::Setting& refused);
  link::Outcome set_settings(const link::Frame& frame, std::uint32_t command, link::Setting& refused);
  link::Outcome show_text(const link::Frame& frame, std::uint32_t command);
  link::Outcome set_clock(const link::Frame& frame, std::uint32_t command);
  link::Outcome save(const Settings& settings, std::uint32_t command);
  void remember(std::uint32_t command);

  Board* board_ = nullptr;
  NodeConfig config_;
  Milliseconds now_ = 0;
  Milliseconds clock_ = 0;
  Milliseconds status_at_ = 0;
  Milliseconds outbox_at_ = 0;
  std::size_t stored_ahead_ = 0;  // bytes of the queue up to the end of its stored frame
  std::uint32_t live_sequence_ = 0;
  std::uint32_t stored_sequence_ = 0;
  std::uint32_t dropped_live_ = 0;
  std::uint32_t unreadable_ = 0;
  std::uint32_t memory_faults_ = 0;
  std::uint32_t unsaved_command_ = 0;
  std::uint8_t battery_ = link::kUnknownBattery;
  bool storing_ = false;  // this boot's count is stored, so that its results' identities are unique
  bool uploading_ = false;
  bool downloading_ = false;
  Memory memory_;
  link::Outbox outbox_;
  link::Decoder decoder_;
  link::SendQueue queue_;
  link::Packet packet_{};
};

}  // namespace wbs::device
