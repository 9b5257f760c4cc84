// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#include "../encode.hpp"

using namespace wbs;

size_t wbs_encode_ecg_strip(const wbs_frame_header* header, const wbs_ecg_strip_message* message, uint8_t* bytes,
                            size_t capacity) {
  return c::encode<link::EcgStrip>(header, message, bytes, capacity);
}
