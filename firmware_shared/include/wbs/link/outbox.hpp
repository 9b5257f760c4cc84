// Keeps frames in storage until they are acknowledged, through a power cut at any moment.
//
// Each page holds either alarms or routine frames, in the order of their coming. When no page is free, the oldest
// routine page is given up; alarms give way only to newer alarms. Pages are used in turn, to spread the wear.
//
// A frame is safe once add() has returned true. After a power cut, one that was acknowledged may come once more.
// mount() reads three bytes of every frame; any other call at most the head of each page and the frames of a few.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/link/frame.hpp"
#include "wbs/link/storage.hpp"

namespace wbs::link {

class Outbox {
 public:
  static constexpr std::uint32_t kSmallestPage = 512;
  static constexpr std::uint32_t kFewestPages = 3;
  static constexpr std::size_t kWindow = 32;         // frames that are sent and await their acknowledgment
  static constexpr std::size_t kRoutineWindow = 24;  // the rest is kept for alarms
  static constexpr std::uint32_t kRetryMs = 5000;    // for routine frames it doubles to 80 s while nothing is answered

  // Takes the pages from `first_page` on, and finds what they hold.
  void mount(Storage& storage, std::uint32_t first_page);

  // False if it is not kept: the storage failed, or it is routine and every page holds alarms.
  bool add(const Packet& packet, std::size_t size, bool alarm);

  // Gives the frame to send now and its size, or 0: alarms first, then routine ones if `routine`, the oldest first.
  std::size_t next(Milliseconds now, bool routine, Packet& packet);

  // Ignored unless that frame is in the window. It will then come again.
  void acknowledge(std::uint32_t boot, std::uint32_t sequence);

  // Makes every frame in the window due again.
  void retry_now();

  // Whether a frame added now would wait for others of its kind.
  [[nodiscard]] bool backed_up(bool alarm) const;

  [[nodiscard]] std::uint32_t pending() const { return queues_[0].pending + queues_[1].pending; }
  [[nodiscard]] std::uint32_t dropped() const { return dropped_; }  // since the storage was new
  [[nodiscard]] std::uint32_t faults() const { return faults_; }
  [[nodiscard]] std::uint8_t percent_used() const;

 private:
  static constexpr std::uint32_t kNoPage = 0xFFFFFFFF;
  static constexpr std::uint8_t kMostFailures = 2;

  struct Page {
    std::uint32_t index = kNoPage;
    std::uint32_t order = 0;  // from 1, counting every page that was ever begun
    std::uint32_t dropped = 0;
    bool alarm = false;
  };

  struct Place {
    Page page;
    std::uint32_t offset = 0;
  };

  struct Queue {
    Place write;
    Place read;  // the first frame that has not been in the window
    std::uint32_t pending = 0;
    std::uint32_t in_window = 0;
  };

  struct Sent {
    std::uint32_t address = 0;
    std::uint32_t boot = 0;  // 0 until it has been read
    std::uint32_t sequence = 0;
    std::uint32_t at = 0;  // the low bits of the time
    bool alarm = false;
    bool due = false;
    std::uint8_t failures = 0;  // of its CRC
  };

  struct Record {
    std::uint32_t size = 0;  // of the packet; 0 past the page's last
    bool pending = false;
  };

  struct Contents {
    std::uint32_t pending = 0;
    std::uint32_t end = 0;
  };

  bool checked(bool succeeded);
  Page page_at(std::uint32_t index);
  Page oldest_after(std::uint32_t order, bool alarm);
  Record record_at(std::uint32_t address);
  Contents contents_of(std::uint32_t index);
  bool blank_from(std::uint32_t index, std::uint32_t offset);
  bool begin_page(bool alarm);
  std::uint32_t make_room(bool alarm);
  void release(std::uint32_t index);
  void forget(std::uint32_t index);
  void settle(std::uint32_t address, bool alarm);
  void leave_window(std::size_t slot);
  std::size_t load(std::size_t slot, std::uint32_t now, Packet& packet);
  std::size_t next_again(std::uint32_t now, bool alarm, Packet& packet);
  std::size_t next_new(std::uint32_t now, bool alarm, Packet& packet);
  [[nodiscard]] bool window_full(bool alarm) const { return sent_count_ >= (alarm ? kWindow : kRoutineWindow); }
  Queue& queue(bool alarm) { return queues_[alarm ? 1 : 0]; }

  Storage* storage_ = nullptr;
  std::uint32_t page_size_ = 0;
  std::uint32_t first_page_ = 0;
  std::uint32_t page_count_ = 0;
  std::uint32_t pages_used_ = 0;
  Page newest_;
  std::array<Queue, 2> queues_{};
  std::array<Sent, kWindow> sent_{};  // the oldest first
  std::size_t sent_count_ = 0;
  std::uint32_t routine_retry_ms_ = kRetryMs;
  std::uint32_t dropped_ = 0;
  std::uint32_t faults_ = 0;
};

}  // namespace wbs::link
