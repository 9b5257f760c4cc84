// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#ifndef WBS_C_GENERATED_PPG_H
#define WBS_C_GENERATED_PPG_H

#include "wbs/c/common.h"

#ifdef __cplusplus
extern "C" {
#endif

// Which way systole points in the samples. In raw light it is down, since more blood lets less light through.
typedef int wbs_polarity;
enum { WBS_POLARITY_AUTO = 0, WBS_POLARITY_UP = 1, WBS_POLARITY_DOWN = 2 };

typedef struct {
  float rate_hz;  // Hz, from 20
  wbs_polarity polarity;
} wbs_pulse_config;

typedef struct {
  wbs_instant time;  // Of the systolic peak
  wbs_instant foot;
  float interval;   // s. Since the last pulse; NaN across a gap, a flat stretch or more than 3 s
  float amplitude;  // From trough to peak, in the samples' unit; above 0 for either polarity
  float quality;
} wbs_pulse_event;

typedef void (*wbs_pulse_callback)(void* context, const wbs_pulse_event* event);

// Pulses of one channel, in any unit and with any offset.
// Each comes within 1 s of its peak. Those of the first 4 s come late.
typedef struct {
  WBS_STATE_(5120);
} wbs_pulse_state;

wbs_status wbs_pulse_init(wbs_pulse_state* state, const wbs_pulse_config* config, wbs_pulse_callback callback,
                          void* context);
wbs_status wbs_pulse_push(wbs_pulse_state* state, const float* ppg, size_t count);
wbs_status wbs_pulse_flush(wbs_pulse_state* state);

typedef struct {
  float rate_hz;        // Hz, from 20
  size_t ppg_channels;  // from 1 to 4, 1 by default
  // up to 3. None, 2 or 3 axes of an accelerometer in g, or 1 reference in any unit
  size_t motion_channels;
} wbs_heart_rate_config;

typedef struct {
  wbs_instant start;
  wbs_instant end;
  float bpm;
  float quality;
} wbs_heart_rate_event;

typedef void (*wbs_heart_rate_callback)(void* context, const wbs_heart_rate_event* event);

// Heart rate at rest and in motion: an 8 s window every 2 s, as soon as it ends.
// The push that ends a window does all of its work, on about 13 KiB of stack.
typedef struct {
  WBS_STATE_(7168);
} wbs_heart_rate_state;

wbs_status wbs_heart_rate_init(wbs_heart_rate_state* state, const wbs_heart_rate_config* config,
                               wbs_heart_rate_callback callback, void* context);
// `ppg` holds `count` frames of ppg_channels values. `motion` holds `count` frames of motion_channels values. `motion`
// may be NULL if there are none.
wbs_status wbs_heart_rate_push(wbs_heart_rate_state* state, const float* ppg, const float* motion, size_t count);
wbs_status wbs_heart_rate_flush(wbs_heart_rate_state* state);

typedef struct {
  float rate_hz;  // Hz, from 20
  // [110.0, -25.0, 0.0, 0.0] by default. Percent as a polynomial in the ratio, the constant first. It must fall from R
  // = 0.5 to 1. Each sensor needs its own
  float curve[4];
} wbs_spo2_config;

typedef struct {
  wbs_instant start;
  wbs_instant end;
  float percent;  // From 0 to 100
  float ratio;    // R: (AC / DC of red) / (AC / DC of infrared)
  float quality;
  bool swapped;  // Red and infrared may be the wrong way round
} wbs_spo2_event;

typedef void (*wbs_spo2_callback)(void* context, const wbs_spo2_event* event);

// Oxygen saturation: an 8 s window every 2 s, as soon as it ends.
// It takes amounts of light, with their DC level and less ambient light.
typedef struct {
  WBS_STATE_(5632);
} wbs_spo2_state;

wbs_status wbs_spo2_init(wbs_spo2_state* state, const wbs_spo2_config* config, wbs_spo2_callback callback,
                         void* context);
wbs_status wbs_spo2_push(wbs_spo2_state* state, const float* red, const float* infrared, size_t count);
wbs_status wbs_spo2_flush(wbs_spo2_state* state);

typedef struct {
  float drop;  // percentage points, from 2 to 20, 3.0 by default
} wbs_desaturation_config;

typedef struct {
  int64_t time_ms;
  float percent;  // Missing unless it is above 0 and at most 100
} wbs_spo2_reading;

typedef struct {
  int64_t start_ms;
  int64_t end_ms;
  float baseline;  // percent
  float nadir;     // percent
} wbs_desaturation_event;

typedef void (*wbs_desaturation_callback)(void* context, const wbs_desaturation_event* event);

typedef struct {
  int64_t measured_ms;
  int64_t below_90_ms;
  int32_t events;
  float index;  // Events an hour of measured time; NaN if there is none
} wbs_desaturation_sums;

// Falls of SpO2 that stay below its recent median for 10 s or more. Each comes when it is over.
// Times must not run backward, and a reading holds for up to 30 s.
typedef struct {
  WBS_STATE_(384);
} wbs_desaturation_state;

wbs_status wbs_desaturation_init(wbs_desaturation_state* state, const wbs_desaturation_config* config,
                                 wbs_desaturation_callback callback, void* context);
wbs_status wbs_desaturation_push(wbs_desaturation_state* state, const wbs_spo2_reading* readings, size_t count);
wbs_status wbs_desaturation_flush(wbs_desaturation_state* state);
// Since init.
wbs_desaturation_sums wbs_desaturation_totals(const wbs_desaturation_state* state);

typedef struct {
  wbs_instant start;
  wbs_instant end;
} wbs_pause_event;

typedef void (*wbs_pause_callback)(void* context, const wbs_pause_event* event);

typedef struct {
  float rate_hz;  // Hz, from 20
  wbs_polarity polarity;
  wbs_pause_callback on_pause;  // Optional
} wbs_breathing_config;

typedef struct {
  wbs_instant start;
  wbs_instant end;
  float per_min;  // From 4 to half the pulse rate, and below 60
  float quality;
} wbs_breathing_event;

typedef void (*wbs_breathing_callback)(void* context, const wbs_breathing_event* event);

// Breathing from one channel: the rate of a 60 s window every 4 s, and each pause as it ends.
typedef struct {
  WBS_STATE_(8192);
} wbs_breathing_state;

wbs_status wbs_breathing_init(wbs_breathing_state* state, const wbs_breathing_config* config,
                              wbs_breathing_callback callback, void* context);
wbs_status wbs_breathing_push(wbs_breathing_state* state, const float* ppg, size_t count);
wbs_status wbs_breathing_flush(wbs_breathing_state* state);
// Whether a pause has lasted 10 s and is not over.
bool wbs_breathing_paused(const wbs_breathing_state* state);

typedef struct {
  float rate_hz;  // Hz, from 20. Below 50 Hz the waves are blunted, and never trusted
} wbs_second_derivative_config;

// Heights are in pulse amplitudes per second squared. A wave that does not show is NaN.
typedef struct {
  wbs_instant start;
  wbs_instant end;
  float a;
  float b;
  float c;
  float d;
  float e;
  float b_a;          // b / a
  float aging_index;  // (b - c - d - e) / a
  float quality;
} wbs_second_derivative_event;

typedef void (*wbs_second_derivative_callback)(void* context, const wbs_second_derivative_event* event);

// The waves a to e of the second derivative of each 10 s's mean pulse. A window comes 5 s after its end.
typedef struct {
  WBS_STATE_(8192);
} wbs_second_derivative_state;

wbs_status wbs_second_derivative_init(wbs_second_derivative_state* state, const wbs_second_derivative_config* config,
                                      wbs_second_derivative_callback callback, void* context);
wbs_status wbs_second_derivative_push(wbs_second_derivative_state* state, const float* ppg, size_t count);
wbs_status wbs_second_derivative_flush(wbs_second_derivative_state* state);

typedef struct {
  float rate_hz;  // Hz, from 20
  // from 1 to 3, 3 by default. 1 is a second photodiode, with its DC level; 2 or 3 are an accelerometer's axes in g
  size_t channels;
  // above 0. The level from which the sensor moves. Without one, 0.001 for a photodiode and 0.03 for an accelerometer
  float threshold;
} wbs_motion_config;

typedef struct {
  wbs_instant start;
  wbs_instant end;
  // RMS from 0.3 to 8 Hz, in g or as a share of the steady light; NaN if a sample is missing
  float level;
  bool moving;  // The level is above the threshold
} wbs_motion_event;

typedef void (*wbs_motion_callback)(void* context, const wbs_motion_event* event);

// Whether an optical sensor moves enough to spoil its signal: a window for each second, as soon as it ends.
typedef struct {
  WBS_STATE_(640);
} wbs_motion_state;

wbs_status wbs_motion_init(wbs_motion_state* state, const wbs_motion_config* config, wbs_motion_callback callback,
                           void* context);
// `motion` holds `count` frames of channels values.
wbs_status wbs_motion_push(wbs_motion_state* state, const float* motion, size_t count);
wbs_status wbs_motion_flush(wbs_motion_state* state);

// A PPG less what its motion explains, without delay and with its DC level. Below the threshold it is the input.
typedef struct {
  WBS_STATE_(1280);
} wbs_motion_canceler_state;

wbs_status wbs_motion_canceler_init(wbs_motion_canceler_state* state, const wbs_motion_config* config,
                                    wbs_block_callback callback, void* context);
// `motion` holds `count` frames of channels values.
wbs_status wbs_motion_canceler_push(wbs_motion_canceler_state* state, const float* ppg, const float* motion,
                                    size_t count);
wbs_status wbs_motion_canceler_flush(wbs_motion_canceler_state* state);

#ifdef __cplusplus
}
#endif

#endif
