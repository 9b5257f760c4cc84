// One filter design on many channels, which run side by side in vector lanes.
#pragma once

#include <cstddef>
#include <vector>

#include "wbs/dsp/band_filter.hpp"

namespace wbs::host {

// Each channel gets the bits that a dsp::Filter of its own would give.
class FilterBank {
 public:
  using Design = dsp::BandFilter::Design;

  FilterBank(const Design& design, std::size_t channels);

  // In place. A frame has one sample of each channel.
  void filter(float* frames, std::size_t count);

 private:
  void filter_lanes(float* frames, std::size_t count);

  Design design_;
  std::size_t channels_;
  std::size_t lanes_;               // the first channels: as many as fill whole vectors
  std::vector<float> offsets_;      // NaN before a lane's first sample, and after a missing one
  std::vector<float> band_states_;  // by section, then by lane
  std::vector<float> low_states_;
  std::vector<Design> others_;
};

}  // namespace wbs::host
