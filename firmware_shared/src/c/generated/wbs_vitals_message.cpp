// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../encode.hpp"

using namespace wbs;

wbs_vitals_message wbs_empty_vitals(void) {
  wbs_vitals_message out{};
  c::copy(link::Vitals{}, out);
  return out;
}

size_t wbs_encode_vitals(const wbs_frame_header* header, const wbs_vitals_message* message, uint8_t* bytes,
                         size_t capacity) {
  return c::encode<link::Vitals>(header, message, bytes, capacity);
}
