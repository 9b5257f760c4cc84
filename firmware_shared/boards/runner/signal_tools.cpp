// Drivers of the filters, the transform and the elementary functions.
#include "run.hpp"
#include "wbs/dsp/fft.hpp"
#include "wbs/dsp/filter.hpp"
#include "wbs/dsp/nlms.hpp"
#include "wbs/ppg/ambient.hpp"

namespace wbs::runner {

void filter(Run& run) {
  auto& stage = run.make<dsp::Filter<3>>();
  Run::require(stage.add_band(0.5F, 40.0F, run.rate_hz, 2));
  Run::require(stage.add_notch(50.0F, run.rate_hz, 30.0F));
  for (std::size_t i = 0; i < run.count; ++i) run.row(stage.step(run.signals[0][i]));
}

void nlms(Run& run) {
  auto& stage = run.configured<dsp::Nlms<24, 8>>(dsp::NlmsConfig{3, 8});
  for (std::size_t i = 0; i < run.count; ++i) run.row(stage.step(run.signals[0][i], run.signals[1] + 3 * i));
}

void real_fft(Run& run) {
  constexpr std::size_t kSize = 256;
  using Fft = dsp::RealFft<kSize>;
  auto& fft = run.make<Fft>();
  auto& power = run.make<std::array<float, Fft::kBins>>();
  fft.configure();
  for (std::size_t first = 0; first + kSize <= run.count; first += kSize) {
    power.fill(0.0F);
    fft.add_power(kSize, [&](std::size_t n) { return run.signals[0][first + n]; }, power.data(), power.size());
    for (const float bin : power) run.row(bin);
  }
}

void elementary_functions(Run& run) {
  for (std::size_t i = 1; i < run.count; ++i) {
    const float x = run.signals[0][i];
    const float y = run.signals[0][i - 1];
    run.row(math::sin_turns(x), math::cos_turns(x), math::atan2_turns(y, x), math::log(x), math::exp(x), math::sqrt(x),
            x / y, ppg::subtract_ambient(x, y));
  }
}

}  // namespace wbs::runner
