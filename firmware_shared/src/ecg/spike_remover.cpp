#include "wbs/ecg/spike_remover.hpp"

#include <algorithm>
#include <utility>

#include "qrs_math.hpp"

namespace wbs::ecg {
namespace {

constexpr float kLowestSpikeRateHz = 240.0F;
constexpr float kSpikeReachSeconds = 0.0045F;  // a pulse of 2 ms, and what the amplifier's filter adds
constexpr float kSpikeContrast = 4.0F;
constexpr float kCellSeconds = 0.064F;
// Long blocks are for a processor with vectors. A microcontroller does better to branch.
constexpr bool kVectorizes = kMaxRateHz > 1000;

// Returns the height of the tallest. Inlined, it would run out of registers.
[[gnu::noinline]] float remove_spikes(const float* x, std::size_t reach, std::size_t count, float* __restrict out) {
  std::uint32_t most = 0;  // the bits of positive floats are in their order, and a maximum of integers vectorizes
  const float* earlier = x - reach;
  const float* earliest = earlier - reach;
  for (const float* end = x + count; x != end; ++x, ++earlier, ++earliest, ++out) {
    const float raw = *x;
    const float before = *earlier;
    const float rise = raw - before;
    const float lead_in = math::abs(before - *earliest);
    *out = raw;
    const bool stands_out = math::abs(rise) > 0.5F * kSpikeContrast * lead_in;  // which rules out most samples
    if (!kVectorizes && !stands_out) continue;
    const float after = x[reach];
    const float fall = raw - after;
    const float height = math::abs(rise + fall) - math::abs(rise - fall);  // twice the lesser, if they have one sign
    const bool is_sharp = height > kSpikeContrast * (lead_in + math::abs(after - x[2 * reach]));
    if (!kVectorizes && !is_sharp) continue;
    const std::uint32_t is_spike = 0U - all_of(stands_out, is_sharp);
    *out = math::from_bits((math::bits_of(0.5F * (before + after)) & is_spike) | (math::bits_of(raw) & ~is_spike));
    const float removed = math::abs(raw - *out);
    most = std::max(most, math::bits_of(removed) & (0U - all_of(removed < math::kLargestSample)));
  }
  return math::from_bits(most);
}

}  // namespace

void SpikeRemover::configure(float rate_hz) {
  reach_ =
      rate_hz < kLowestSpikeRateHz ? 0 : static_cast<std::size_t>(math::floor_to_int(kSpikeReachSeconds * rate_hz)) + 1;
  raw_.fill(4 * reach_, math::kNan);
  heights_.fill(0.0F);
  to_skip_ = delay();
  cell_ = 0;
  place_ = 0;
  gathered_ = 0;
  cell_length_ = static_cast<std::size_t>(math::floor_to_int(kCellSeconds * rate_hz)) + 1;
  cell_filled_ = 0;
}

void SpikeRemover::gather(const float* samples, std::size_t stride, std::size_t count) {
  float* fresh = raw_.fresh(kMostInput) + gathered_;
  gathered_ += count;
  if (stride == 1) {
    std::copy_n(samples, count, fresh);
  } else {
    for (std::size_t i = 0; i < count; ++i) fresh[i] = samples[i * stride];
  }
}

std::size_t SpikeRemover::clean(float* out) {
  const float* fresh = raw_.fresh(kMostInput);
  std::size_t count = std::exchange(gathered_, 0);
  if (reach_ == 0) {
    std::copy_n(fresh, count, out);
    return count;
  }
  raw_.advance(count);
  const std::size_t skipped = std::min(to_skip_, count);
  to_skip_ -= skipped;
  count -= skipped;
  const float* x = fresh + skipped - delay();
  for (std::size_t first = 0; first < count;) {
    const std::size_t taken = std::min(count - first, cell_length_ - cell_filled_);
    const float removed = remove_spikes(x + first, reach_, taken, out + first);
    float& height = heights_[place_];
    height = cell_filled_ > 0 ? std::max(height, removed) : removed;
    first += taken;
    cell_filled_ += taken;
    if (cell_filled_ < cell_length_) break;
    cell_filled_ = 0;
    ++cell_;
    place_ = (place_ + 1) % kCells;
  }
  return count;
}

float SpikeRemover::tallest(std::int64_t first_cell, std::int64_t last_cell) const {
  float height = 0.0F;
  for (std::int64_t cell = std::max<std::int64_t>(first_cell, 0); cell <= last_cell && cell < cell_; ++cell) {
    height = std::max(height, heights_[static_cast<std::size_t>(cell % static_cast<std::int64_t>(kCells))]);
  }
  return height;
}

SpikeRemover::Heights SpikeRemover::before(std::int64_t sample) const {
  const auto length = static_cast<std::int64_t>(cell_length_);
  const std::int64_t cell = (sample - length / 4) / length;
  return {tallest(cell - 2, cell), tallest(cell + 1, cell + 4)};
}

}  // namespace wbs::ecg
