// Which settings a device takes. The cuff's safety limits are constants of its controller, and are no settings.
#pragma once

#include "wbs/link/generated/link.hpp"

namespace wbs::link {

inline bool has_upright(const Settings& it) {
  return it.upright[0] != 0.0F || it.upright[1] != 0.0F || it.upright[2] != 0.0F;
}
inline bool has_cuffless(const Settings& it) { return it.cuffless.delay != 0.0F; }

// The first that its stage would refuse, or kNone.
Setting first_refused(const Settings& settings);

}  // namespace wbs::link
