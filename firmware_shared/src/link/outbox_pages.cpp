// How the outbox lies in storage.
//
//   page     format (1), alarm (1), order (4), frames dropped so far (4), CRC (4), then records
//   record   size (2), 0xFF until it is acknowledged (1), then the packet with its own CRC
//
// A page without a valid head is free. Nothing is ever written after a record that may be torn, unless all is blank
// from its end on.
#include <algorithm>
#include <new>

#include "outbox_layout.hpp"
#include "wbs/link/outbox.hpp"
#include "wbs/link/wire.hpp"

namespace wbs::link {
namespace {

constexpr std::uint8_t kPageFormat = 1;
constexpr std::uint8_t kErasedByte = 0xFF;

}  // namespace

void Outbox::mount(Storage& storage, std::uint32_t first_page) {
  new (this) Outbox();  // in place, to spare the stack
  storage_ = &storage;
  page_size_ = storage.page_size();
  first_page_ = first_page;
  page_count_ = storage.page_count() - first_page;
  for (std::uint32_t index = first_page; index < first_page + page_count_; ++index) {
    const Page page = page_at(index);
    if (page.index == kNoPage) continue;
    const Contents contents = contents_of(index);
    Queue& kind = queue(page.alarm);
    ++pages_used_;
    kind.pending += contents.pending;
    if (page.order > kind.write.page.order) kind.write = {page, contents.end};
    if (page.order > newest_.order) newest_ = page;
  }
  dropped_ = newest_.dropped;
  for (Queue& kind : queues_) {
    Place& write = kind.write;
    if (write.page.index != kNoPage && !blank_from(write.page.index, write.offset)) write.offset = page_size_;
  }
}

bool Outbox::add(const Packet& packet, std::size_t size, bool alarm) {
  const auto length = static_cast<std::uint32_t>(kRecordHead + size);
  if (length > page_size_ - kPageHead) return false;
  Place& write = queue(alarm).write;
  if ((write.page.index == kNoPage || write.offset + length > page_size_) && !begin_page(alarm)) {
    ++dropped_;
    return false;
  }
  const std::uint32_t address = write.page.index * page_size_ + write.offset;
  const std::array<std::uint8_t, 2> head{static_cast<std::uint8_t>(size), static_cast<std::uint8_t>(size >> 8U)};
  // The size goes last, so that a torn packet is no record at all.
  if (!checked(storage_->write(address + kRecordHead, packet.data(), size) &&
               storage_->write(address, head.data(), head.size()))) {
    queue(alarm).pending += record_at(address).pending ? 1U : 0U;
    write.offset = page_size_;
    return false;
  }
  write.offset += length;
  ++queue(alarm).pending;
  return true;
}

std::uint8_t Outbox::percent_used() const {
  return static_cast<std::uint8_t>(pending() == 0 ? 0 : (100 * pages_used_ + page_count_ - 1) / page_count_);
}

bool Outbox::checked(bool succeeded) {
  if (!succeeded) ++faults_;
  return succeeded;
}

Outbox::Page Outbox::page_at(std::uint32_t index) {
  std::array<std::uint8_t, kPageHead> head{};
  if (!checked(storage_->read(index * page_size_, head.data(), head.size())) || head[0] != kPageFormat ||
      !crc_holds(head.data(), head.size())) {
    return {};
  }
  Page page{index};
  Wire wire = Wire::reading(&head[1], head.size() - 1);
  wire("alarm", page.alarm);
  wire("order", page.order);
  wire("dropped", page.dropped);
  return page;
}

Outbox::Page Outbox::oldest_after(std::uint32_t order, bool alarm) {
  Page oldest;
  for (std::uint32_t index = first_page_; index < first_page_ + page_count_; ++index) {
    const Page page = page_at(index);
    if (page.alarm == alarm && page.order > order && (oldest.index == kNoPage || page.order < oldest.order)) {
      oldest = page;
    }
  }
  return oldest;
}

Outbox::Record Outbox::record_at(std::uint32_t address) {
  const std::uint32_t offset = address % page_size_;
  std::array<std::uint8_t, kRecordHead> head{};
  // An offset of 0 is the end of the page before.
  if (offset == 0 || offset + kRecordHead > page_size_ || !checked(storage_->read(address, head.data(), head.size()))) {
    return {};
  }
  const std::uint32_t size = head[0] | std::uint32_t{head[1]} << 8U;
  if (size < kHeaderSize + kCrcSize || size > kLargestPacket || offset + kRecordHead + size > page_size_) return {};
  return {size, head[kMarkOffset] == kErasedByte};
}

Outbox::Contents Outbox::contents_of(std::uint32_t index) {
  Contents contents{0, kPageHead};
  for (;;) {
    const Record record = record_at(index * page_size_ + contents.end);
    if (record.size == 0) return contents;
    contents.pending += record.pending ? 1U : 0U;
    contents.end += kRecordHead + record.size;
  }
}

bool Outbox::blank_from(std::uint32_t index, std::uint32_t offset) {
  constexpr std::uint32_t kStep = 32;
  std::array<std::uint8_t, kStep> bytes{};
  for (; offset < page_size_; offset += kStep) {
    const std::size_t count = std::min<std::size_t>(bytes.size(), page_size_ - offset);
    if (!checked(storage_->read(index * page_size_ + offset, bytes.data(), count))) return false;
    for (std::size_t i = 0; i < count; ++i) {
      if (bytes[i] != kErasedByte) return false;
    }
  }
  return true;
}

bool Outbox::begin_page(bool alarm) {
  const std::uint32_t index = make_room(alarm);
  if (index == kNoPage) return false;
  forget(index);  // a page in use looks free once its head is damaged
  // Even if this page fails, so that the next attempt takes another.
  newest_ = {index, newest_.order + 1, dropped_, alarm};
  std::array<std::uint8_t, kPageHead> head{kPageFormat};
  Wire wire = Wire::writing(&head[1], head.size() - 1);
  wire("alarm", newest_.alarm);
  wire("order", newest_.order);
  wire("dropped", newest_.dropped);
  std::uint32_t crc = crc32(head.data(), head.size() - kCrcSize);
  wire("crc", crc);
  if (!checked(storage_->erase(index) && storage_->write(index * page_size_, head.data(), head.size()))) return false;
  pages_used_ = std::min(pages_used_ + 1, page_count_);
  const std::uint32_t previous = queue(alarm).write.page.index;
  queue(alarm).write = {newest_, kPageHead};
  if (previous != kNoPage && contents_of(previous).pending == 0) release(previous);
  return true;
}

std::uint32_t Outbox::make_room(bool alarm) {
  const std::uint32_t start = newest_.index == kNoPage ? 0 : newest_.index - first_page_ + 1;
  for (std::uint32_t step = 0; step < page_count_; ++step) {
    const std::uint32_t index = first_page_ + (start + step) % page_count_;
    const std::uint32_t faults = faults_;
    if (page_at(index).index == kNoPage && faults_ == faults) return index;  // unreadable is not free
  }
  // A page that was acknowledged to its end costs nothing. Otherwise routine frames go first.
  Page victim = oldest_after(0, true);
  if (victim.index == kNoPage || contents_of(victim.index).pending > 0) {
    const Page routine = oldest_after(0, false);
    if (routine.index != kNoPage || !alarm) victim = routine;
  }
  if (victim.index == kNoPage) return kNoPage;
  const std::uint32_t lost = contents_of(victim.index).pending;
  Queue& kind = queue(victim.alarm);
  dropped_ += lost;
  kind.pending -= std::min(lost, kind.pending);
  release(victim.index);
  return victim.index;
}

void Outbox::release(std::uint32_t index) {
  const std::uint8_t no_format = 0;
  checked(storage_->write(index * page_size_, &no_format, 1));
  if (pages_used_ > 0) --pages_used_;
  forget(index);
}

void Outbox::forget(std::uint32_t index) {
  for (std::size_t slot = sent_count_; slot-- > 0;) {
    if (sent_[slot].address / page_size_ == index) leave_window(slot);
  }
  for (Queue& kind : queues_) {
    if (kind.write.page.index == index) kind.write = {};
    if (kind.read.page.index == index) kind.read.page.index = kNoPage;  // its order tells where to go on
  }
}

void Outbox::settle(std::uint32_t address, bool alarm) {
  const std::uint8_t acknowledged = 0;
  checked(storage_->write(address + kMarkOffset, &acknowledged, 1));
  Queue& kind = queue(alarm);
  if (kind.pending > 0) --kind.pending;
  const std::uint32_t index = address / page_size_;
  const std::uint32_t faults = faults_;
  if (index != kind.write.page.index && contents_of(index).pending == 0 && faults_ == faults) release(index);
}

}  // namespace wbs::link
