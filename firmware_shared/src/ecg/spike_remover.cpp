#include "wbs/ecg/spike_remover.hpp"

#include <algorithm>

#include "qrs_math.hpp"

namespace wbs::ecg {
namespace {

constexpr float kLowestSpikeRateHz = 240.0F;
constexpr float kSpikeReachSeconds = 0.0045F;  // a pulse of 2 ms, and what the amplifier's filter adds
constexpr float kSpikeContrast = 4.0F;
constexpr float kCellSeconds = 0.064F;

}  // namespace

void SpikeRemover::configure(float rate_hz) {
  reach_ = rate_hz < kLowestSpikeRateHz ? 0 : static_cast<std::size_t>(math::floor_to_int(kSpikeReachSeconds * rate_hz)) + 1;
  raw_.fill(4 * reach_, math::kNan);
  heights_.fill(0.0F);
  to_skip_ = delay();
  cell_ = 0;
  cell_length_ = static_cast<std::size_t>(math::floor_to_int(kCellSeconds * rate_hz)) + 1;
  cell_filled_ = 0;
}

std::size_t SpikeRemover::push(const float* samples, std::size_t stride, std::size_t count, float* out) {
  float* fresh = reach_ > 0 ? raw_.fresh(count) : out;
  if (stride == 1) {
    std::copy_n(samples, count, fresh);
  } else {
    for (std::size_t i = 0; i < count; ++i) fresh[i] = samples[i * stride];
  }
  if (reach_ == 0) return count;
  raw_.advance(count);
  const std::size_t skipped = std::min(to_skip_, count);
  to_skip_ -= skipped;
  count -= skipped;
  const float* x = fresh + skipped - delay();
  const float* __restrict earliest = x - 2 * reach_;
  const float* __restrict earlier = x - reach_;
  const float* __restrict later = x + reach_;
  const float* __restrict latest = x + 2 * reach_;
  for (std::size_t i = 0; i < count; ++i) {
    const float rise = x[i] - earlier[i];
    const float fall = x[i] - later[i];
    const float height = math::abs(rise + fall) - math::abs(rise - fall);  // twice the lesser, if they have one sign
    const float flanks = math::abs(earlier[i] - earliest[i]) + math::abs(later[i] - latest[i]);
    const std::uint32_t is_spike = 0U - all_of(height > kSpikeContrast * flanks);
    out[i] = math::from_bits((math::bits_of(0.5F * (earlier[i] + later[i])) & is_spike) | (math::bits_of(x[i]) & ~is_spike));
  }
  note_heights(x, out, count);
  return count;
}

void SpikeRemover::note_heights(const float* raw, const float* cleaned, std::size_t count) {
  for (std::size_t first = 0; first < count;) {
    const std::size_t end = std::min(count, first + cell_length_ - cell_filled_);
    float& height = heights_[static_cast<std::size_t>(cell_ % static_cast<std::int64_t>(kCells))];
    // The bits of positive floats are in their order, and a maximum of integers vectorizes.
    std::uint32_t most = cell_filled_ > 0 ? math::bits_of(height) : 0;
    for (std::size_t i = first; i < end; ++i) {
      const float removed = math::abs(raw[i] - cleaned[i]);
      most = std::max(most, math::bits_of(removed) & (0U - all_of(removed < math::kLargestSample)));
    }
    height = math::from_bits(most);
    cell_filled_ += end - first;
    first = end;
    if (cell_filled_ < cell_length_) break;
    cell_filled_ = 0;
    ++cell_;
  }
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
