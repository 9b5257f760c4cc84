// The elementary functions, which are no stage, in a stage's shape.
#pragma once

#include "../stage_entry.hpp"

namespace wbs::stages {

struct ElementaryFunctions : Stage<None, Block> {
  static Status configure(None /*config*/) { return Status::kOk; }
};

struct ElementaryFunctionsEntry : Entry<ElementaryFunctions> {
  static constexpr const char* kName = "elementary_functions";

  static void push(Class& /*stage*/, const Frames* signals, std::size_t count, Sink<Block> sink) {
    for (std::size_t i = 0; i < count; ++i) {
      const float x = signals[0].samples[i];
      const float y = signals[1].samples[i];
      const std::array results{math::sin_turns(x),
                               math::cos_turns(x),
                               math::atan2_turns(y, x),
                               math::log(x),
                               math::exp(x),
                               math::sqrt(x),
                               x / y};
      sink({results.data(), results.size()});
    }
  }
};

}  // namespace wbs::stages
