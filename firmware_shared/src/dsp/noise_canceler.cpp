#include "wbs/dsp/noise_canceler.hpp"

#include <algorithm>

namespace wbs::dsp {

void NoiseCanceler::push(const float* signal, const float* references, std::size_t count, Sink<Block> sink) {
  send_blocks(count, sink, [&](std::size_t first, std::size_t taken, float* out) {
    std::copy_n(signal + first, taken, out);
    nlms_.clean(out, references + first * references_, taken);
  });
}

}  // namespace wbs::dsp
