// What the outbox sends, and when it sends it again.
#include "wbs/link/outbox.hpp"

#include <algorithm>

#include "outbox_layout.hpp"

namespace wbs::link {
namespace {

constexpr std::uint32_t kMostBackOff = 16;  // the longest wait for a routine retry, in times the first

}  // namespace

std::size_t Outbox::next(Milliseconds now, bool routine, Packet& packet) {
  const auto time = static_cast<std::uint32_t>(now);
  for (const bool alarm : {true, false}) {
    if (queue(alarm).pending == 0 || !(alarm || routine)) continue;
    std::size_t size = next_again(time, alarm, packet);
    if (size == 0) size = next_new(time, alarm, packet);
    if (size > 0) return size;
  }
  return 0;
}

void Outbox::acknowledge(std::uint32_t boot, std::uint32_t sequence) {
  routine_retry_ms_ = kRetryMs;
  for (std::size_t slot = 0; slot < sent_count_; ++slot) {
    const Sent sent = sent_[slot];
    if (boot == 0 || sent.boot != boot || sent.sequence != sequence) continue;
    leave_window(slot);
    settle(sent.address, sent.alarm);
    return;
  }
}

void Outbox::retry_now() {
  routine_retry_ms_ = kRetryMs;
  for (Sent& sent : sent_) sent.due = true;
}

bool Outbox::backed_up(bool alarm) const {
  const Queue& kind = queues_[alarm ? 1 : 0];
  return window_full(alarm) || kind.pending >= kind.in_window + kRoutineWindow;
}

void Outbox::leave_window(std::size_t slot) {
  --queue(sent_[slot].alarm).in_window;
  std::copy(sent_.data() + slot + 1, sent_.data() + sent_count_, sent_.data() + slot);
  --sent_count_;
}

// Reads the frame in a slot of the window, and notes it as sent. Gives 0 if it cannot be read now, or is damaged.
std::size_t Outbox::load(std::size_t slot, std::uint32_t now, Packet& packet) {
  Sent& sent = sent_[slot];
  sent.due = false;
  sent.at = now;
  const std::uint32_t faults = faults_;
  const std::uint32_t size = record_at(sent.address).size;
  if (faults_ != faults || !checked(storage_->read(sent.address + kRecordHead, packet.data(), size))) return 0;
  if (checked(crc_holds(packet.data(), size))) {
    const Header header = header_of(packet);
    sent = {sent.address, header.boot, header.sequence, now, sent.alarm};
    return size;
  }
  if (++sent.failures == kMostFailures) {
    const Sent damaged = sent;
    leave_window(slot);
    settle(damaged.address, damaged.alarm);
    ++dropped_;
  }
  return 0;
}

std::size_t Outbox::next_again(std::uint32_t now, bool alarm, Packet& packet) {
  bool oldest = true;
  for (std::size_t slot = 0; slot < sent_count_; ++slot) {
    Sent& sent = sent_[slot];
    if (sent.alarm != alarm) continue;
    if (!sent.due && now - sent.at >= (alarm ? kRetryMs : routine_retry_ms_)) {
      // The oldest routine frame starts a round of them all, and the wait for the next round doubles.
      if (!alarm && oldest) {
        for (Sent& other : sent_) other.due = other.due || (!other.alarm && now - other.at >= kRetryMs);
        routine_retry_ms_ = std::min(2 * routine_retry_ms_, kMostBackOff * kRetryMs);
      }
      sent.due = true;
    }
    oldest = false;
    if (sent.due) return load(slot, now, packet);
  }
  return 0;
}

std::size_t Outbox::next_new(std::uint32_t now, bool alarm, Packet& packet) {
  Queue& kind = queue(alarm);
  Place& read = kind.read;
  while (kind.pending > kind.in_window && !window_full(alarm)) {
    const std::uint32_t faults = faults_;
    const std::uint32_t address = read.page.index * page_size_ + read.offset;
    const Record record = read.page.index == kNoPage ? Record{} : record_at(address);
    if (record.size == 0) {
      const Page page = oldest_after(read.page.order, alarm);
      if (faults_ != faults) return 0;  // try again later, rather than pass over what could not be read
      if (page.index == kNoPage) {
        kind.pending = kind.in_window;  // the count was off, after a fault
        return 0;
      }
      read = {page, kPageHead};
      continue;
    }
    read.offset += kRecordHead + record.size;
    if (!record.pending) continue;
    sent_[sent_count_++] = {address, 0, 0, now, alarm};
    ++kind.in_window;
    return load(sent_count_ - 1, now, packet);
  }
  return 0;
}

}  // namespace wbs::link
