#include "wbs/dsp/decimator.hpp"

#include <type_traits>

#include "unrolled.hpp"

namespace wbs::dsp {
namespace {

template <class Factor>
void average(const float* samples, std::size_t runs, Factor factor, float scale, float* means) {
  for (std::size_t run = 0; run < runs; ++run) {
    float sum = 0.0F;
    if constexpr (std::is_integral_v<Factor>) {
      for (std::size_t i = 0; i < factor; ++i) sum += samples[run * factor + i];
    } else {
      WBS_UNROLLED
      for (std::size_t i = 0; i < Factor::value; ++i) sum += samples[run * factor + i];
    }
    means[run] = mean_of(sum, scale);
  }
}

template <std::size_t Factor>
using Fixed = std::integral_constant<std::size_t, Factor>;

}  // namespace

// With a short run, only a factor known at compile time lets the loop be unrolled and vectorized.
void Decimator::average_runs(const float* samples, std::size_t runs, float* means) const {
  switch (factor_) {
    case 1:
      return average(samples, runs, Fixed<1>{}, scale_, means);
    case 2:
      return average(samples, runs, Fixed<2>{}, scale_, means);
    case 3:
      return average(samples, runs, Fixed<3>{}, scale_, means);
    case 4:
      return average(samples, runs, Fixed<4>{}, scale_, means);
    default:
      return average(samples, runs, factor_, scale_, means);
  }
}

}  // namespace wbs::dsp
