// Whole devices. States and configs follow the rules of the stages. Init copies the board, and may already call it.
// Then call tick once a sample period, which is 1 / rate_hz; rate_hz is 0 unless init succeeded. Results leave by the
// board's link, and settings arrive by it. Each `id` is the device's pseudonym there, and must not be 0.
#ifndef WBS_C_DEVICES_H
#define WBS_C_DEVICES_H

#include "wbs/c/alarms.h"
#include "wbs/c/board.h"
#include "wbs/c/common.h"

#ifdef __cplusplus
extern "C" {
#endif

// These hold until other settings are stored.
typedef struct {
  float spo2_curve[4];                   // as in wbs_spo2_config
  const wbs_alarm_limits* alarm_limits;  // NULL for the usual ones
  bool results_only;                     // no raw samples and beats, for a slow link
} wbs_device_defaults;

// ---- The ring. Its board has both LEDs, photodiode 0, and photodiode 1 as the reference.

typedef struct {
  uint32_t id;
  uint32_t rate_hz;                // from 50 to 500; 100 by default
  uint32_t report_period_seconds;  // between stored vitals, from 2 to a week; 60 by default
  wbs_device_defaults defaults;
} wbs_ring_config;

typedef struct {
  WBS_STATE_(28672);
} wbs_ring_state;

wbs_status wbs_ring_init(wbs_ring_state* state, const wbs_ring_config* config, const wbs_board* board);
uint32_t wbs_ring_rate_hz(const wbs_ring_state* state);
wbs_status wbs_ring_tick(wbs_ring_state* state);

// ---- The chest patch. Its board has ECG, SCG, the infrared LED, three photodiodes and the accelerometer.

typedef struct {
  uint32_t id;
  uint32_t rate_hz;                // from 100 to 500; 250 by default
  uint32_t report_period_seconds;  // as for the ring
  float offset_step;  // roughly the counts for a step of offset current, from 256; 0 for a board without one
  wbs_device_defaults defaults;
} wbs_patch_config;

typedef struct {
  WBS_STATE_(46080 + WBS_ECG_EXTRA_);
} wbs_patch_state;

#define wbs_patch_init WBS_AT_RATE_(wbs_patch_init)
wbs_status wbs_patch_init(wbs_patch_state* state, const wbs_patch_config* config, const wbs_board* board);
uint32_t wbs_patch_rate_hz(const wbs_patch_state* state);
wbs_status wbs_patch_tick(wbs_patch_state* state);

// ---- The wrist unit. Its board has ECG, both LEDs, photodiode 0, the accelerometer, temperature and a cuff.
// For this and the next, the cuff is guarded only while ticks come. Have a watchdog reset the board when they stop.

typedef struct {
  uint32_t id;
  uint32_t rate_hz;      // from 50 to 500; 250 by default
  float systolic_ratio;  // this and the next: as in wbs_oscillometer_config
  float diastolic_ratio;
  wbs_device_defaults defaults;
} wbs_wrist_config;

typedef struct {
  WBS_STATE_(43008 + WBS_ECG_EXTRA_);
} wbs_wrist_state;

#define wbs_wrist_init WBS_AT_RATE_(wbs_wrist_init)
wbs_status wbs_wrist_init(wbs_wrist_state* state, const wbs_wrist_config* config, const wbs_board* board);
uint32_t wbs_wrist_rate_hz(const wbs_wrist_state* state);
wbs_status wbs_wrist_tick(wbs_wrist_state* state);

// ---- The ambulatory cuff. Its board has the cuff with its pump and valve, the accelerometer and the button.

typedef struct {
  uint32_t id;
  uint32_t rate_hz;      // from 25 to 500; 50 by default
  float systolic_ratio;  // this and the next: as in wbs_oscillometer_config
  float diastolic_ratio;
  wbs_device_defaults defaults;
} wbs_cuff_config;

typedef struct {
  WBS_STATE_(13312);
} wbs_cuff_state;

wbs_status wbs_cuff_init(wbs_cuff_state* state, const wbs_cuff_config* config, const wbs_board* board);
uint32_t wbs_cuff_rate_hz(const wbs_cuff_state* state);
wbs_status wbs_cuff_tick(wbs_cuff_state* state);

#ifdef __cplusplus
}
#endif

#endif
