#include "wbs/hrv/irregularity.hpp"

#include <algorithm>
#include <limits>

#include "wbs/dsp/math.hpp"

namespace wbs::hrv {
namespace {

constexpr float kSteps = 4096.0F;          // to a unit of the logarithm
constexpr float kShortestInterval = 0.1F;  // s; so any difference is under 2^14 steps
constexpr std::int16_t kHighestBit = 1U << 13U;
constexpr std::int16_t kAbsent = std::numeric_limits<std::int16_t>::max();
constexpr float kTimingNoise = 0.005F;
constexpr std::size_t kRun = 3;
constexpr std::size_t kComparedIntervals = 8;
constexpr std::size_t kLongestPeriod = 4;

std::int16_t distance(std::int16_t a, std::int16_t b) { return static_cast<std::int16_t>(a > b ? a - b : b - a); }

float log_spread(float steps) { return math::log(steps * (1.0F / kSteps) + kTimingNoise); }

// The value with `rank` others before it, found bit by bit, which needs no branch.
template <std::size_t kCount>
float ranked(const std::array<std::int16_t, kCount>& values, std::size_t rank) {
  std::int16_t found = 0;
  for (std::int16_t bit = kHighestBit; bit > 0; bit /= 2) {
    const auto trial = static_cast<std::int16_t>(found + bit);
    std::uint16_t below = 0;
    for (const std::int16_t value : values) below = static_cast<std::uint16_t>(below + (value < trial ? 1 : 0));
    found = below <= rank ? trial : found;
  }
  return found;
}

}  // namespace

void Irregularity::add(float seconds) {
  const auto value =
      static_cast<std::int16_t>(math::round_to_int(kSteps * math::log(std::max(seconds, kShortestInterval))));
  if (count_ == kKept) {
    std::int16_t* oldest = std::find(sorted_.data(), sorted_.data() + kKept, recent_.back());
    std::copy(oldest + 1, sorted_.data() + kKept, oldest);
    --count_;
  }
  std::size_t place = count_++;
  for (; place > 0 && sorted_[place - 1] > value; --place) sorted_[place] = sorted_[place - 1];
  sorted_[place] = value;
  std::copy_backward(recent_.begin(), recent_.end() - 1, recent_.end());
  recent_[0] = value;
}

Irregularity::Measures Irregularity::measure() const {
  const auto lagged = [this](std::size_t lag, std::size_t count) {
    std::int32_t sum = 0;
    for (std::size_t age = 0; age < count; ++age) sum += distance(recent_[age], recent_[age + lag]);
    return sum;
  };
  std::int32_t nearest_run = std::numeric_limits<std::int32_t>::max();
  for (std::size_t lag = 1; lag + kRun <= count_; ++lag) nearest_run = std::min(nearest_run, lagged(lag, kRun));
  float aperiodicity = math::kInfinity;
  for (std::size_t period = 1; period <= kLongestPeriod; ++period) {
    const std::size_t count = std::min(kComparedIntervals, count_ - period);
    aperiodicity = std::min(aperiodicity, static_cast<float>(lagged(period, count)) / static_cast<float>(count));
  }
  Steps changes;
  Steps gaps;
  changes.fill(kAbsent);
  gaps.fill(kAbsent);
  for (std::size_t i = 0; i + 1 < count_; ++i) {
    changes[i] = distance(recent_[i], recent_[i + 1]);
    gaps[i] = distance(sorted_[i], sorted_[i + 1]);
  }
  Steps nearest = gaps;
  for (std::size_t i = 1; i < count_; ++i) nearest[i] = std::min(gaps[i], gaps[i - 1]);
  std::int32_t total = 0;
  for (std::size_t age = 0; age < kFewest; ++age) total += recent_[age];
  const auto count = static_cast<float>(count_);
  return {log_spread(static_cast<float>(nearest_run) / kRun),
          log_spread(ranked(changes, (count_ - 1) / 2)),
          log_spread(ranked(changes, 3 * (count_ - 1) / 4)),
          log_spread(ranked(nearest, count_ / 2) * count),
          log_spread(aperiodicity),
          static_cast<float>(total) / (kFewest * kSteps),
          kFewest / count};
}

}  // namespace wbs::hrv
