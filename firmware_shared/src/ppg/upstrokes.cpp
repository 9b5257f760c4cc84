#include "wbs/ppg/upstrokes.hpp"

#include <algorithm>

#include "wbs/dsp/math.hpp"

namespace wbs::ppg {

void Upstrokes::configure(float rate_hz) {
  period_ = 1.0F / rate_hz;
  look_ahead_ = math::round_to_int(kLookAhead * rate_hz);
  look_back_ = math::round_to_int(kLookBack * rate_hz);
}

void Upstrokes::clear() {
  strengths_ = {};
  waiting_ = 0;
}

void Upstrokes::push(const Upstroke& upstroke) {
  const std::size_t at = end_++ % kCapacity;
  indices_[at] = static_cast<std::uint32_t>(upstroke.index);
  fractions_[at] = upstroke.fraction;
  strengths_[at] = upstroke.strength;
  trends_[at] = upstroke.trend;
  ++waiting_;
}

Upstroke Upstrokes::take(std::int64_t now) {
  const std::size_t at = slot(waiting_--);
  return {now - age(at, now), fractions_[at], strengths_[at], trends_[at]};
}

float Upstrokes::seconds_between(std::size_t from, std::size_t to) const {
  return (static_cast<float>(age(from, indices_[to])) + (fractions_[to] - fractions_[from])) * period_;
}

bool Upstrokes::beaten_by_adjacent() const {
  const std::size_t own = slot(waiting_ + 1);
  std::uint32_t beaten = 0;
  for (const std::size_t other : {slot(waiting_ + 2), slot(waiting_)}) {
    beaten |= static_cast<std::uint32_t>(strengths_[other] > strengths_[own]) &
              static_cast<std::uint32_t>(math::abs(seconds_between(own, other)) < kRefractorySeconds);
  }
  return beaten != 0;
}

// Positive floats are ordered as their bits are, and a compiler may vectorize the maximum of integers.
Neighbors Upstrokes::neighbors() const {
  const std::size_t own = slot(waiting_ + 1);
  const auto only_if = [](bool holds, std::int32_t bits) {
    return static_cast<std::int32_t>(static_cast<std::uint32_t>(bits) & (0U - static_cast<std::uint32_t>(holds)));
  };
  std::int32_t rival = 0;
  std::int32_t recent = 0;
  std::int32_t earlier = 0;
  std::int32_t next = 0;
  for (std::size_t other = 0; other < kCapacity; ++other) {
    const std::int32_t whole = age(own, indices_[other]);
    const float after = seconds_between(own, other);
    const std::int32_t strength = only_if(whole != 0, static_cast<std::int32_t>(math::bits_of(strengths_[other])));
    rival = std::max(rival, only_if(math::abs(after) < kRefractorySeconds, strength));
    recent = std::max(recent, only_if(after >= -kRecent, strength));
    earlier = std::max(earlier, only_if(after < -kEarlier, only_if(whole >= -look_back_, strength)));
    next = std::max(next, only_if(whole > 0, only_if(whole < look_ahead_, strength)));
  }
  const auto real = [](std::int32_t bits) { return math::from_bits(static_cast<std::uint32_t>(bits)); };
  return {real(rival), real(recent), real(earlier), real(next)};
}

float Upstrokes::seconds_to_next(const Neighbors& neighbors) const {
  std::size_t back = waiting_;
  while (back > 1 && strengths_[slot(back)] != neighbors.next) --back;
  return seconds_between(slot(waiting_ + 1), slot(back));
}

}  // namespace wbs::ppg
