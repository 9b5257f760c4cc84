// Finds the peaks of a long block of the QRS band by testing every sample. That is more work than hopping from one
// to the next, but it vectorizes and has no branch to guess. Comparisons are exact, so both find the same peaks.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "qrs_math.hpp"
#include "wbs/ecg/qrs_band.hpp"

namespace wbs::ecg {

inline constexpr float kLeastPeak = 1e-20F;
inline constexpr std::int64_t kLeastPickerBlock = 24;  // samples
inline constexpr std::int32_t kLeastPickerSpan = 8;
inline constexpr std::size_t kMostPickerSpan = 2 * kQrsWorkingRateHz / 10;

constexpr std::size_t rounded_up(std::size_t count, std::size_t step) { return (count + step - 1) / step * step; }

// Whether one of eight bytes is 1, with the others 0, and which. In either byte order, the product's top byte says so.
inline bool find_mark(const std::uint8_t* marks, std::size_t& place) {
  constexpr std::array<std::uint8_t, 8> kCountdown = {7, 6, 5, 4, 3, 2, 1, 0};
  std::uint64_t word = 0;
  std::uint64_t countdown = 0;
  std::memcpy(&word, marks, sizeof word);
  std::memcpy(&countdown, kCountdown.data(), sizeof countdown);
  place = static_cast<std::size_t>((word * countdown) >> 56U);
  return word != 0;
}

// Tests `count` samples, at most kQrsBlock, of which band[0] lies at `position`. A peak's magnitude is above those of
// the `span` samples before it, and not below those of the `span` after it. Sets the peaks' positions; returns their
// number.
inline std::size_t pick_peaks(const float* band, std::int64_t position, std::size_t count, std::size_t span,
                              QrsBand::Peaks& peaks) {
  // Index 0 lies a span before the first sample. Padding lets the later loops run over whole vectors only.
  constexpr std::size_t kPadding = 48;
  using Row = std::array<float, kQrsBlock + 2 * kMostPickerSpan + kPadding>;
  Row heights;
  for (std::size_t i = 0; i < count + 2 * span; ++i) heights[i] = math::abs((band - span)[i]);
  std::fill_n(heights.data() + count + 2 * span, kPadding, kLeastPeak);

  // The largest of the 4 heights, and then of the `span` heights, from each index on.
  Row of_four;
  Row of_span;
  const auto larger = [](float a, float b) { return a > b ? a : b; };
  const std::size_t tested = rounded_up(count, 32);
  const std::size_t spans = rounded_up(tested + span + 1, 8);
  for (std::size_t i = 0; i < spans + rounded_up(span - 4, 8); ++i) {
    of_four[i] = larger(larger(heights[i], heights[i + 1]), larger(heights[i + 2], heights[i + 3]));
  }
  for (std::size_t i = 0; i < spans; ++i) {
    of_span[i] = larger(larger(of_four[i], of_four[i + 4]), of_four[i + span - 4]);
  }
  for (std::size_t next = 8; next < span - 4; next += 4) {
    for (std::size_t i = 0; i < spans; ++i) of_span[i] = larger(of_span[i], of_four[i + next]);
  }

  std::array<std::uint8_t, rounded_up(kQrsBlock, 32) + 8> marks;
  for (std::size_t i = 0; i < tested; ++i) {
    const float height = heights[i + span];
    marks[i] =
        static_cast<std::uint8_t>(all_of(height > of_span[i], height >= of_span[i + span + 1], height > kLeastPeak));
  }
  std::fill_n(marks.data() + count, 8, 0);

  std::size_t found = 0;
  for (std::size_t first = 0; first < count; first += 8) {
    std::size_t place = 0;
    const bool marked = find_mark(&marks[first], place);
    peaks[found].position = position + static_cast<std::int64_t>(first + place);
    found += marked ? 1U : 0U;
  }
  return found;
}

}  // namespace wbs::ecg
