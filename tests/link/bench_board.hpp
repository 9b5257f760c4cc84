// A board with no sensors, whose link can be slow and whose flash can fail or lose power at any write or erase.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <string>
#include <vector>

#include "wbs/device/board.hpp"

namespace wbs::test {

// What the operation that the power cut meets leaves behind.
enum class Tear : std::uint8_t { kNothing, kHalf, kNoise, kAll };

class Flash final : public link::Storage {
 public:
  Flash(std::uint32_t page_size, std::uint32_t pages) : bytes(std::size_t{page_size} * pages, 0xFF), page_(page_size) {}

  [[nodiscard]] std::uint32_t page_size() const override { return page_; }
  [[nodiscard]] std::uint32_t page_count() const override { return static_cast<std::uint32_t>(bytes.size() / page_); }

  bool read(std::uint32_t address, std::uint8_t* to, std::size_t count) override {
    if (address + count > bytes.size()) std::abort();
    if (unreadable) return false;
    std::copy_n(bytes.data() + address, count, to);
    return true;
  }

  bool write(std::uint32_t address, const std::uint8_t* from, std::size_t count) override {
    return change(address, count, [&](std::size_t i) { return bytes[address + i] & from[i]; });
  }

  bool erase(std::uint32_t page) override {
    return change(std::size_t{page} * page_, page_, [](std::size_t) { return 0xFF; });
  }

  std::vector<std::uint8_t> bytes;
  std::int64_t changes = 0;
  std::int64_t cut_at = -1;
  Tear tear = Tear::kNothing;
  bool dead = false;
  bool recovers = false;  // the cut is a single failure, and the power stays on
  bool unreadable = false;

 private:
  template <class Intended>
  bool change(std::size_t address, std::size_t count, const Intended& intended) {
    if (address + count > bytes.size()) std::abort();
    if (dead) return false;
    const bool cut = changes++ == cut_at;
    for (std::size_t i = 0; i < count; ++i) {
      if (!cut || tear == Tear::kAll || (tear == Tear::kHalf && 2 * i < count)) {
        bytes[address + i] = static_cast<std::uint8_t>(intended(i));
      } else if (tear == Tear::kNoise) {
        noise_ = noise_ * 1664525U + 1013904223U;
        bytes[address + i] = static_cast<std::uint8_t>(noise_ >> 24U);
      }
    }
    dead = cut && !recovers;
    return !cut;
  }

  std::uint32_t page_;
  std::uint32_t noise_ = 1;
};

class BenchBoard final : public device::Board {
 public:
  BenchBoard(std::uint32_t page_size, std::uint32_t pages) : flash(page_size, pages) {}

  std::int32_t read(device::Input) override { return 77; }
  void drive(device::Output, std::uint16_t) override { std::abort(); }  // no command may reach an output
  Milliseconds uptime() override { return now; }
  link::Storage& storage() override { return flash; }

  std::size_t send(const std::uint8_t* bytes, std::size_t count) override {
    count = flash.dead ? 0 : std::min(count, allowance);
    allowance -= count;
    sent.insert(sent.end(), bytes, bytes + count);
    return count;
  }

  std::size_t receive(std::uint8_t* bytes, std::size_t capacity) override {
    const std::size_t count = std::min(capacity, inbox.size());
    std::copy_n(inbox.begin(), count, bytes);
    inbox.erase(inbox.begin(), inbox.begin() + static_cast<std::ptrdiff_t>(count));
    return count;
  }

  void indicate(device::Urgency, const char* text, std::size_t length) override {
    if (!flash.dead) shown.append(text, length).push_back('\n');
  }

  Flash flash;
  Milliseconds now = 0;
  std::size_t allowance = SIZE_MAX;  // bytes that the link will still take
  std::vector<std::uint8_t> sent;
  std::vector<std::uint8_t> inbox;
  std::string shown;
};

}  // namespace wbs::test
