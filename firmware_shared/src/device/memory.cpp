// A copy is two blocks, each closed by its CRC:
//
//   head       format (1), generation (4), boot (4), commands (16 x 4), size of the next block (2)
//   settings   as in CurrentSettings
//
// The head is written last, so a valid one vouches for both. Its format is that of the whole storage, outbox
// included. A later format keeps the head's size, first byte and CRC, by which this release knows to keep off.
#include "wbs/device/memory.hpp"

#include <algorithm>

#include "wbs/link/messages.hpp"

namespace wbs::device {
namespace {

constexpr std::uint8_t kMemoryFormat = 1;
constexpr std::uint32_t kHeadBytes = 11 + 4 * Memory::kCommands + link::kCrcSize;
constexpr std::uint32_t kCopyBytes = 1024;

// Closes the block that `wire` has written at `bytes`, and gives its size.
std::uint16_t close_block(link::Wire& wire, const std::uint8_t* bytes) {
  std::uint32_t crc = link::crc32(bytes, wire.size());
  wire("crc", crc);
  return static_cast<std::uint16_t>(wire.size());
}

}  // namespace

std::uint32_t Memory::pages(const link::Storage& storage) {
  return 2 * ((kCopyBytes + storage.page_size() - 1) / storage.page_size());
}

bool Memory::start(link::Storage& storage, const link::Settings& defaults, link::Packet& scratch) {
  storage_ = &storage;
  newer_ = false;
  head_ = {};
  settings_ = defaults;
  // A copy that cannot be read may be the newer, and must not be overwritten.
  if (!load(0, defaults, scratch) || !load(1, defaults, scratch)) {
    storage_ = nullptr;
    head_.boot = 0;
    return false;
  }
  ++head_.boot;
  if (save(settings_, 0, scratch)) return true;
  return save(settings_, 0, scratch);  // a second attempt, since this whole boot's results depend on it
}

bool Memory::load(std::uint32_t copy, const link::Settings& defaults, link::Packet& scratch) {
  const std::uint32_t address = first_page(copy) * storage_->page_size();
  if (!storage_->read(address, scratch.data(), kHeadBytes)) return false;
  if (!link::crc_holds(scratch.data(), kHeadBytes)) return true;
  Head head;
  std::uint8_t format = 0;
  std::uint16_t size = 0;
  link::Wire wire = link::Wire::reading(scratch.data(), kHeadBytes);
  wire("format", format);
  wire("generation", head.generation);
  wire("boot", head.boot);
  wire("commands", head.commands);
  wire("size", size);
  newer_ = format > kMemoryFormat;
  if (newer_) return false;
  if (head.generation <= head_.generation) return true;
  head_ = head;
  if (size > scratch.size()) return true;
  if (!storage_->read(address + kHeadBytes, scratch.data(), size)) return false;
  if (!link::crc_holds(scratch.data(), size)) return true;
  wire = link::Wire::reading(scratch.data(), size - link::kCrcSize);
  fields(wire, settings_);
  wire.finish();
  if (!wire.ok() || link::first_refused(settings_) != link::Setting::kNone) settings_ = defaults;
  return true;
}

bool Memory::save(const link::Settings& settings, std::uint32_t command, link::Packet& scratch) {
  if (storage_ == nullptr) return false;
  Head head = head_;
  ++head.generation;
  if (command != 0) {
    std::copy(head_.commands.begin(), head_.commands.end() - 1, head.commands.begin() + 1);
    head.commands[0] = command;
  }
  const std::uint32_t copy = head.generation % 2;
  for (std::uint32_t page = first_page(copy); page < first_page(copy + 1); ++page) {
    if (!storage_->erase(page)) return false;
  }
  const std::uint32_t address = first_page(copy) * storage_->page_size();
  link::Wire wire = link::Wire::writing(scratch.data(), scratch.size());
  link::write_fields(wire, settings);
  std::uint16_t size = close_block(wire, scratch.data());
  if (!storage_->write(address + kHeadBytes, scratch.data(), size)) return false;

  std::uint8_t format = kMemoryFormat;
  wire = link::Wire::writing(scratch.data(), kHeadBytes);
  wire("format", format);
  wire("generation", head.generation);
  wire("boot", head.boot);
  wire("commands", head.commands);
  wire("size", size);
  if (!storage_->write(address, scratch.data(), close_block(wire, scratch.data()))) return false;
  head_ = head;
  settings_ = settings;
  return true;
}

bool Memory::has_done(std::uint32_t command) const {
  return std::find(head_.commands.begin(), head_.commands.end(), command) != head_.commands.end();
}

}  // namespace wbs::device
