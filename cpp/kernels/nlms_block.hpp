// The core's NLMS, out of line so that each path has a build of its own.
#pragma once

#include <cstddef>

#include "wbs/dsp/nlms.hpp"

namespace wbs::host {

// Aligned, so that no vector of weights straddles two cache lines.
struct alignas(64) HostNlms : dsp::Nlms<1024> {};

void clean_block(HostNlms& nlms, float* signal, const float* references, std::size_t count);

}  // namespace wbs::host
