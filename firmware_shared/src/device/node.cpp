#include "wbs/device/node.hpp"

#include <algorithm>
#include <new>

namespace wbs::device {
namespace {

// Samples and beats leave the rest of the queue to results and answers.
constexpr std::size_t kBulkLimit = 768;
constexpr Milliseconds kOutboxPeriod = 100;
constexpr Milliseconds kDescriptionPeriod = 2000;
constexpr int kMostReadsInPoll = 4;
constexpr int kMostStoredInPoll = 2;
constexpr float kSamplePacketsPerSecond = 5.0F;  // at least, so that a live view keeps up
constexpr float kMostFramesInPacket = 100.0F;
constexpr std::int32_t kBytesPerSample = 3;

}  // namespace

Status SampleStream::configure(const link::Stream& description) {
  if (!(description.rate_hz >= 1.0F && math::is_finite(description.rate_hz))) return Status::kBadRate;
  if (description.channel_count == 0 || description.channel_count > link::kMostChannels) return Status::kBadParameter;
  *this = {};
  description_ = description;
  samples_.stream = description.stream;
  samples_.channel_count = description.channel_count;
  const std::int32_t period_size = kBytesPerSample * description.channel_count;
  const std::int32_t fitting = static_cast<std::int32_t>(samples_.packed.size()) / period_size;
  const std::int32_t timely =
      math::floor_to_int(std::clamp(description.rate_hz / kSamplePacketsPerSecond, 1.0F, kMostFramesInPacket));
  full_size_ = static_cast<std::uint8_t>(std::min(fitting, timely) * period_size);
  return Status::kOk;
}

Node::Node() = default;

Status Node::start(Board& board, const NodeConfig& config, const Settings& defaults) {
  link::Storage& storage = board.storage();
  if (config.id == link::kAnyone || !care::setting_within(config.status_period_seconds, 1) ||
      link::first_refused(defaults) != link::Setting::kNone || storage.page_size() < link::Outbox::kSmallestPage ||
      storage.page_count() < Memory::pages(storage) + link::Outbox::kFewestPages) {
    return Status::kBadParameter;
  }
  new (this) Node();  // in place, to spare the stack
  board_ = &board;
  config_ = config;
  now_ = board.uptime();
  storing_ = memory_.start(storage, defaults, packet_);
  if (memory_.is_newer()) return Status::kNewerStorage;
  memory_faults_ = storing_ ? 0 : 1;
  outbox_.mount(storage, Memory::pages(storage));
  uploading_ = outbox_.pending() > 0;
  return Status::kOk;
}

Requests Node::poll() {
  now_ = board_->uptime();
  Requests requests;
  for (int reads = 0; reads < kMostReadsInPoll; ++reads) {
    std::array<std::uint8_t, 32> bytes;
    const std::size_t count = board_->receive(bytes.data(), bytes.size());
    if (count == 0) break;
    decoder_.push(bytes.data(), count, [&](const link::Frame& frame) { handle(frame, requests); });
  }
  drain();
  if (now_ >= outbox_at_) send_stored();
  if (now_ >= status_at_) send_status();
  return requests;
}

link::DeviceStatus Node::status() const {
  const link::Losses& losses = decoder_.losses();
  return {config_.kind,
          battery_,
          outbox_.percent_used(),
          outbox_.pending(),
          outbox_.dropped(),
          dropped_live_,
          losses.malformed + losses.oversized + losses.bad_crc + losses.unknown_version + unreadable_,
          memory_faults_ + outbox_.faults()};
}

void Node::stream(SampleStream& stream, std::int64_t index, const std::int32_t* counts) {
  link::Samples& samples = stream.samples_;
  if (!settings().streaming) {
    samples.size = 0;
    return;
  }
  if (index != stream.next_) flush(stream);
  if (samples.size == 0) {
    samples.first = index;
    stream.time_ = now_;
  }
  stream.next_ = index + 1;
  std::uint8_t* out = samples.packed.data() + samples.size;
  for (std::size_t channel = 0; channel < samples.channel_count; ++channel) {
    constexpr std::int64_t kRail = -(link::kMissingSample + 1);
    const std::int64_t centered = std::int64_t{counts[channel]} - stream.description_.channels[channel].zero;
    const auto bits = static_cast<std::uint32_t>(counts[channel] == kNoSample ? link::kMissingSample
                                                                              : std::clamp(centered, -kRail, kRail));
    *out++ = static_cast<std::uint8_t>(bits);
    *out++ = static_cast<std::uint8_t>(bits >> 8U);
    *out++ = static_cast<std::uint8_t>(bits >> 16U);
  }
  samples.size = static_cast<std::uint8_t>(out - samples.packed.data());
  if (samples.size == stream.full_size_) flush(stream);
}

void Node::flush(SampleStream& stream) {
  if (stream.samples_.size == 0) return;
  if (now_ >= stream.describe_at_ && send_live(link::Type::kStream, write_body(stream.description_), now_)) {
    stream.describe_at_ = now_ + kDescriptionPeriod;
  }
  send(stream.samples_, stream.time_);
  stream.samples_.size = 0;
}

void Node::dispatch(link::Type type, std::size_t body_size, Milliseconds time, Delivery delivery) {
  if (delivery == Delivery::kLive || !storing_) {
    if (type != link::Type::kBeat || settings().streaming) send_live(type, body_size, time);
    return;
  }
  const bool alarm = delivery == Delivery::kAlarm;
  const bool prompt = delivery != Delivery::kStore;
  const link::Header header{
      static_cast<std::uint8_t>(type), true, config_.id, link::kAnyone, boot(), stored_sequence_++, time, clock_};
  const std::size_t size = link::seal(header, body_size, packet_);
  const bool would_wait = outbox_.backed_up(alarm);
  // A second attempt takes a fresh page, if the first met a bad one.
  const std::uint32_t faults = outbox_.faults();
  const bool kept =
      outbox_.add(packet_, size, alarm) || (outbox_.faults() != faults && outbox_.add(packet_, size, alarm));
  // News goes out once ahead of a backlog, and so does what could not be kept.
  if ((!kept || (prompt && would_wait)) && !queue_.push(packet_, size) && !kept) ++dropped_live_;
  if (delivery == Delivery::kReport) upload();
  drain();
  if (prompt) send_stored();
}

bool Node::send_live(link::Type type, std::size_t body_size, Milliseconds time, std::uint32_t destination) {
  const link::Header header{
      static_cast<std::uint8_t>(type), false, config_.id, destination, boot(), live_sequence_++, time, clock_};
  const bool bulk = type == link::Type::kSamples || type == link::Type::kBeat;
  const bool queued =
      queue_.push(packet_, link::seal(header, body_size, packet_), bulk ? kBulkLimit : link::SendQueue::kCapacity);
  if (!queued) ++dropped_live_;
  drain();
  return queued;
}

// One stored frame is in the queue at a time, so that an alarm never waits behind many, and samples keep their share.
void Node::send_stored() {
  outbox_at_ = now_;
  for (int sent = 0; sent < kMostStoredInPoll && stored_ahead_ == 0; ++sent) {
    if (queue_.size() + link::stuffed_size(link::kLargestPacket) > link::SendQueue::kCapacity) return;
    std::size_t size = outbox_.next(now_, uploading_, packet_);
    if (size == 0) {
      outbox_at_ = now_ + kOutboxPeriod;
      if (outbox_.pending() > 0) return;
      if (downloading_) status_at_ = now_;
      uploading_ = downloading_ = false;
      return;
    }
    link::Header header = link::header_of(packet_);
    if (header.clock_ms == 0 && header.boot == boot() && clock_ != 0) {
      header.clock_ms = clock_;
      size = link::seal(header, size - link::kHeaderSize - link::kCrcSize, packet_);
    }
    queue_.push(packet_, size);
    stored_ahead_ = queue_.size();
    drain();
  }
}

void Node::send_status() {
  const std::int32_t percent = board_->read(Input::kBattery);
  battery_ = percent >= 0 && percent <= 100 ? static_cast<std::uint8_t>(percent) : link::kUnknownBattery;
  status_at_ = now_ + care::from_seconds(config_.status_period_seconds);
  send(status(), now_);
}

void Node::drain() {
  if (queue_.size() == 0) return;
  const std::size_t taken = board_->send(queue_.data(), queue_.size());
  queue_.pop(taken);
  stored_ahead_ -= std::min(taken, stored_ahead_);
}

}  // namespace wbs::device
