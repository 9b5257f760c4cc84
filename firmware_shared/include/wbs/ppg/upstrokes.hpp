// The pulse detector's latest candidates, and how each compares with those around it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace wbs::ppg {

// A local maximum of the slope, in the direction of systole.
struct Upstroke {
  std::int64_t index = 0;
  float fraction = 0.0F;  // of a working sample, from -0.5 to 0.5
  float strength = 0.0F;  // the slope less `trend`, per working sample; above 0
  float trend = 0.0F;     // the baseline's slope
};

// Strengths of the strongest other candidates around one; 0 where there is none.
struct Neighbors {
  float rival = 0.0F;    // within the refractory period, so only one of the two can be a pulse
  float recent = 0.0F;   // from kRecent before to the newest
  float earlier = 0.0F;  // from kLookBack to kEarlier before
  float next = 0.0F;     // in the look-ahead
};

// Candidates wait here in order until they are taken, and then stay on as neighbors of later ones. Each field has an
// array of its own, so that one pass without branches compares with them all, at a cost that noise does not raise.
class Upstrokes {
 public:
  // In seconds.
  static constexpr float kRefractorySeconds = 0.22F;  // the least time between two pulses
  static constexpr float kLookAhead = 0.6F;
  static constexpr float kRecent = 2.2F;   // holds a pulse even at 30 a minute
  static constexpr float kEarlier = 3.6F;  // far enough from that for no one artifact to reach into both
  static constexpr float kLookBack = 6.0F;

  // `rate_hz` is the working rate.
  void configure(float rate_hz);
  void clear();

  // Replaces the oldest of kCapacity, which must have been taken.
  void push(const Upstroke& upstroke);

  [[nodiscard]] bool waiting() const { return waiting_ > 0; }
  [[nodiscard]] bool full() const { return waiting_ == kCapacity; }

  // The oldest that waits, whose index lies before `now`.
  [[nodiscard]] std::int32_t longest_wait(std::int64_t now) const { return age(slot(waiting_), now); }
  Upstroke take(std::int64_t now);

  // These are about the one taken last. The first is a quick test that spares most candidates the second.
  [[nodiscard]] bool beaten_by_adjacent() const;
  [[nodiscard]] Neighbors neighbors() const;
  [[nodiscard]] float seconds_to_next(const Neighbors& neighbors) const;

 private:
  static constexpr std::size_t kCapacity = 64;

  // 1 is the newest.
  [[nodiscard]] std::size_t slot(std::size_t back) const { return (end_ - back) % kCapacity; }
  [[nodiscard]] std::int32_t age(std::size_t slot, std::int64_t now) const {
    return static_cast<std::int32_t>(static_cast<std::uint32_t>(now) - indices_[slot]);
  }
  [[nodiscard]] float seconds_between(std::size_t from, std::size_t to) const;

  std::array<std::uint32_t, kCapacity> indices_{};  // their low bits
  std::array<float, kCapacity> fractions_{};
  std::array<float, kCapacity> strengths_{};  // 0 in an empty slot
  std::array<float, kCapacity> trends_{};
  std::size_t end_ = 0;
  std::size_t waiting_ = 0;
  std::int32_t look_ahead_ = 0;  // in working samples
  std::int32_t look_back_ = 0;
  float period_ = 0.0F;  // of a working sample, in seconds
};

}  // namespace wbs::ppg
