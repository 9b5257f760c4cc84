#include "nlms_block.hpp"

namespace wbs::host {

void clean_block(HostNlms& nlms, float* signal, const float* references, std::size_t count) {
  nlms.clean(signal, references, count);
}

}  // namespace wbs::host
