// All that a device asks of its hardware.
#ifndef WBS_C_BOARD_H
#define WBS_C_BOARD_H

#include "wbs/c/generated/board.h"

#ifdef __cplusplus
extern "C" {
#endif

#define WBS_NO_SAMPLE INT32_MIN  // a fault, a lead that is off, or an input that the board does not have

// Behaves as NOR flash: erasing sets every byte of a page to 0xFF, and writing only clears bits. Addresses count from
// 0. Power may fail at any point of a write or an erase. False is a hardware fault.
typedef struct {
  uint32_t page_size;  // at least 7 pages of 512 bytes, or 5 of 1024
  uint32_t page_count;
  bool (*read)(void* context, uint32_t address, uint8_t* bytes, size_t count);
  bool (*write)(void* context, uint32_t address, const uint8_t* bytes, size_t count);
  bool (*erase)(void* context, uint32_t page);
} wbs_storage;

// No call may block for longer than a sample period. Every output is 0 after a reset. Only `indicate` may be NULL.
typedef struct {
  void* context;  // handed to each function, the storage's too

  // Converts now, after the outputs have settled.
  int32_t (*read)(void* context, wbs_input input);
  // Ignore an output that the board does not have.
  void (*drive)(void* context, wbs_output output, uint16_t level);

  // Milliseconds since the reset, from a timer of its own, so that it goes on when ticks are missed.
  int64_t (*uptime_ms)(void* context);

  // The link. Both return how many bytes they took or gave, which may be none.
  size_t (*send)(void* context, const uint8_t* bytes, size_t count);
  size_t (*receive)(void* context, uint8_t* bytes, size_t capacity);

  // For the wearer: UTF-8 without a terminator. A board without a display shows only the urgency.
  void (*indicate)(void* context, wbs_urgency urgency, const char* text, size_t length);

  wbs_storage storage;
} wbs_board;

#ifdef __cplusplus
}
#endif

#endif
