// Weighs whether an impact is a fall, with a small fitted network for each site (fitting/falls.py).
#pragma once

#include <cstddef>
#include <cstdint>

#include "wbs/dsp/ring_buffer.hpp"
#include "wbs/motion/fall_slices.hpp"
#include "wbs/motion/generated/motion.hpp"

namespace wbs::motion {

namespace falls {

// The 3 s before an impact, its own slice, and the 3 s after it.
inline constexpr std::size_t kImpact = 30;
using Window = dsp::RingBuffer<Slice, 2 * kImpact + 1>;

// Its weights. An image that knows its site links only that one.
using Network = const std::int16_t*;
Network network_for(Site site);

// The window must be full, with at most two slices missing within 0.5 s of the impact. Minus infinity unless it ends
// with about 1 g of gravity, which rules out noise, a saturated sensor and a wrong unit.
float log_odds(const Window& window, Network network);

}  // namespace falls
}  // namespace wbs::motion
