// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#ifndef WBS_C_GENERATED_BOARD_H
#define WBS_C_GENERATED_BOARD_H

#include "wbs/c/common.h"

#ifdef __cplusplus
extern "C" {
#endif

#define WBS_FULL_SCALE 16777215

// What a device reads from its board.
typedef int wbs_input;
enum {
  WBS_INPUT_ECG = 0,           // Units of 0.1 microvolt
  WBS_INPUT_SCG = 1,           // Micro-g, front to back
  WBS_INPUT_PHOTODIODE_0 = 2,  // Counts from 0 to full scale, under the LEDs as they are driven now
  WBS_INPUT_PHOTODIODE_1 = 3,  // The ring's noise reference, or the patch's second site
  WBS_INPUT_PHOTODIODE_2 = 4,
  WBS_INPUT_ACC_X = 5,  // Milli-g, with gravity
  WBS_INPUT_ACC_Y = 6,
  WBS_INPUT_ACC_Z = 7,
  WBS_INPUT_CUFF = 8,         // Thousandths of a mmHg
  WBS_INPUT_TEMPERATURE = 9,  // Thousandths of a degree Celsius
  WBS_INPUT_BATTERY = 10,     // Percent
  WBS_INPUT_BUTTON = 11       // 1 while pressed
};

#define WBS_FULL_DRIVE 1023

// What a device drives on its board.
typedef int wbs_output;
enum {
  WBS_OUTPUT_RED_LED = 0,  // From 0 (off) to full drive; light is in proportion
  WBS_OUTPUT_INFRARED_LED = 1,
  // From 0 to full drive: a current taken from that photodiode's, ahead of the converter
  WBS_OUTPUT_OFFSET_0 = 2,
  WBS_OUTPUT_OFFSET_1 = 3,
  WBS_OUTPUT_OFFSET_2 = 4,
  WBS_OUTPUT_ECG_POWER = 5,  // 0 or 1
  WBS_OUTPUT_PUMP = 6,       // 0 or 1
  WBS_OUTPUT_VALVE = 7       // From 0 (wide open) to full drive (shut), so that a cuff without power empties
};

typedef int wbs_urgency;
enum { WBS_URGENCY_NONE = 0, WBS_URGENCY_NOTICE = 1, WBS_URGENCY_ALARM = 2 };

#ifdef __cplusplus
}
#endif

#endif
