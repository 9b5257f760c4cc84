// All that a device asks of its hardware.
#ifndef WBS_C_BOARD_H
#define WBS_C_BOARD_H

#include "wbs/c/common.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef int wbs_input;
enum {
  WBS_INPUT_ECG = 0,           // units of 0.1 microvolt
  WBS_INPUT_SCG = 1,           // micro-g, front to back
  WBS_INPUT_PHOTODIODE_0 = 2,  // counts from 0 to WBS_FULL_SCALE, under the LEDs as they are driven now
  WBS_INPUT_PHOTODIODE_1 = 3,  // the ring's noise reference, or the patch's second site
  WBS_INPUT_PHOTODIODE_2 = 4,
  WBS_INPUT_ACC_X = 5,  // milli-g, with gravity
  WBS_INPUT_ACC_Y = 6,
  WBS_INPUT_ACC_Z = 7,
  WBS_INPUT_CUFF = 8,         // thousandths of a mmHg
  WBS_INPUT_TEMPERATURE = 9,  // thousandths of a degree Celsius
  WBS_INPUT_BATTERY = 10,     // percent
  WBS_INPUT_BUTTON = 11       // 1 while pressed
};

#define WBS_FULL_SCALE 16777215
#define WBS_NO_SAMPLE INT32_MIN  // a fault, a lead that is off, or an input that the board does not have

typedef int wbs_output;
enum {
  WBS_OUTPUT_RED_LED = 0,  // from 0 (off) to WBS_FULL_DRIVE; light is in proportion
  WBS_OUTPUT_INFRARED_LED = 1,
  WBS_OUTPUT_OFFSET_0 = 2,  // from 0 to WBS_FULL_DRIVE: a current taken from that photodiode's, ahead of the converter
  WBS_OUTPUT_OFFSET_1 = 3,
  WBS_OUTPUT_OFFSET_2 = 4,
  WBS_OUTPUT_ECG_POWER = 5,  // 0 or 1
  WBS_OUTPUT_PUMP = 6,       // 0 or 1
  WBS_OUTPUT_VALVE = 7       // from 0 (wide open) to WBS_FULL_DRIVE (shut), so that a cuff without power empties
};

#define WBS_FULL_DRIVE 1023

typedef int wbs_urgency;
enum { WBS_URGENCY_NONE = 0, WBS_URGENCY_NOTICE = 1, WBS_URGENCY_ALARM = 2 };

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
