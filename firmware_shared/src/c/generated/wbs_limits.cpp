// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"

using namespace wbs;

wbs_zones_limits wbs_zones_default_limits(void) {
  wbs_zones_limits out{};
  c::copy(care::Limits{}, out);
  return out;
}
