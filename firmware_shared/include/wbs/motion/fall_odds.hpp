// Weighs whether an impact is a fall, with a small fitted network for each site (fitting/falls.py).
#pragma once

#include <cstddef>
#include <cstdint>

#include "wbs/dsp/ring_buffer.hpp"
#include "wbs/motion/fall_slices.hpp"

namespace wbs::motion {

// The trunk is the chest or the waist.
enum class Site : std::uint8_t { kWrist, kTrunk };

namespace falls {

// The 3 s before an impact, its own slice, and the 3 s after it.
inline constexpr std::size_t kImpact = 30;
using Window = dsp::RingBuffer<Slice, 2 * kImpact + 1>;

// The window must be full, with at most two slices missing within 0.5 s of the impact. Minus infinity unless it ends
// with about 1 g of gravity, which rules out noise, a saturated sensor and a wrong unit.
float log_odds(const Window& window, Site site);

}  // namespace falls
}  // namespace wbs::motion
