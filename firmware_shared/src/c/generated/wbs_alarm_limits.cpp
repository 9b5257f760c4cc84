// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../state.hpp"

using namespace wbs;

wbs_alarm_limits wbs_alarm_default_limits(void) {
  wbs_alarm_limits out{};
  c::copy(care::AlarmLimits{}, out);
  return out;
}
