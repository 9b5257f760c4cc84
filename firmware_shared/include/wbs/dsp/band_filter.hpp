// Filter as a stage: a high-pass, a low-pass and a notch filter, or some of them.
#pragma once

#include <cstddef>

#include "wbs/dsp/filter.hpp"
#include "wbs/dsp/generated/dsp.hpp"
#include "wbs/dsp/stage.hpp"

namespace wbs::dsp {

class BandFilter : public Stage<FilterConfig, Block> {
 public:
  // Half of the order in sections for each edge, and one for the notch.
  using Design = Filter<kMostFilterOrder + 1>;

  Status configure(const FilterConfig& config);
  void push(const float* samples, std::size_t count, Sink<Block> sink);

  [[nodiscard]] const Design& design() const { return filter_; }

 private:
  Design filter_;
};

}  // namespace wbs::dsp
