#include "wbs/dsp/band_filter.hpp"

namespace wbs::dsp {

Status BandFilter::configure(const FilterConfig& config) {
  if (const Status status = check(config); status != Status::kOk) return status;
  if (config.low >= config.high) return Status::kBadParameter;
  filter_ = {};
  const auto is_given = [](float hz) { return !math::is_nan(hz); };
  const auto edge = [&](Pass pass, float hz) {
    return is_given(hz) ? filter_.add_butterworth(pass, hz, config.rate_hz, static_cast<int>(config.order))
                        : Status::kOk;
  };
  for (const Status status :
       {edge(Pass::kHigh, config.low), edge(Pass::kLow, config.high),
        is_given(config.notch) ? filter_.add_notch(config.notch, config.rate_hz, config.q) : Status::kOk}) {
    if (status != Status::kOk) return status;
  }
  return filter_.size() > 0 ? Status::kOk : Status::kBadParameter;
}

void BandFilter::push(const float* samples, std::size_t count, Sink<Block> sink) {
  send_blocks(count, sink, [&](std::size_t first, std::size_t taken, float* out) {
    for (std::size_t i = 0; i < taken; ++i) out[i] = filter_.step(samples[first + i]);
  });
}

}  // namespace wbs::dsp
