// Pulses, heart rate, SpO2 and breathing from PPG. Every rate is from 20 Hz.
#ifndef WBS_C_PPG_H
#define WBS_C_PPG_H

#include "wbs/c/common.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef int wbs_polarity;  // which way systole points in the samples; in raw light it is down
enum { WBS_POLARITY_AUTO = 0, WBS_POLARITY_UP = 1, WBS_POLARITY_DOWN = 2 };

// ---- Pulses of one channel, in any unit and with any offset.
// Each comes within 1 s of its peak. Those of the first 4 s come late.

typedef struct {
  float rate_hz;
  wbs_polarity polarity;
} wbs_pulse_config;

typedef struct {
  wbs_instant time;  // of the systolic peak
  wbs_instant foot;
  float interval;   // seconds since the last pulse; NaN for the first and across a gap
  float amplitude;  // from trough to peak, in the samples' unit
  float quality;
} wbs_pulse_event;

typedef struct {
  WBS_STATE_(5120);
} wbs_pulse_state;

typedef void (*wbs_pulse_callback)(void* context, const wbs_pulse_event* event);

wbs_status wbs_pulse_init(wbs_pulse_state* state, const wbs_pulse_config* config, wbs_pulse_callback callback,
                          void* context);
wbs_status wbs_pulse_push(wbs_pulse_state* state, const float* ppg, size_t count);
wbs_status wbs_pulse_flush(wbs_pulse_state* state);

// ---- Heart rate at rest and in motion: an 8 s window every 2 s, as soon as it ends.
// The push that ends a window does all of its work, on about 13 KiB of stack.

typedef struct {
  float rate_hz;
  size_t ppg_channels;     // up to 4; 1 by default
  size_t motion_channels;  // none, 2 or 3 axes of an accelerometer in g, or 1 reference in any unit
} wbs_heart_rate_config;

typedef struct {
  wbs_instant start;
  wbs_instant end;
  float bpm;
  float quality;
} wbs_heart_rate_event;

typedef struct {
  WBS_STATE_(7168);
} wbs_heart_rate_state;

typedef void (*wbs_heart_rate_callback)(void* context, const wbs_heart_rate_event* event);

wbs_status wbs_heart_rate_init(wbs_heart_rate_state* state, const wbs_heart_rate_config* config,
                               wbs_heart_rate_callback callback, void* context);
// Each array holds `count` frames, a frame being one sample of each of its channels. `motion` is NULL if it has none.
wbs_status wbs_heart_rate_push(wbs_heart_rate_state* state, const float* ppg, const float* motion, size_t count);
wbs_status wbs_heart_rate_flush(wbs_heart_rate_state* state);

// ---- Oxygen saturation: an 8 s window every 2 s, as soon as it ends.

typedef struct {
  float rate_hz;
  // percent = curve[0] + curve[1] R + curve[2] R^2 + curve[3] R^3, falling from R = 0.5 to 1. All zeros select the
  // textbook's 110 - 25 R, but each sensor needs its own.
  float curve[4];
} wbs_spo2_config;

typedef struct {
  wbs_instant start;
  wbs_instant end;
  float percent;
  float ratio;  // R
  float quality;
  bool swapped;  // red and infrared may be the wrong way round
} wbs_spo2_event;

typedef struct {
  WBS_STATE_(5632);
} wbs_spo2_state;

typedef void (*wbs_spo2_callback)(void* context, const wbs_spo2_event* event);

wbs_status wbs_spo2_init(wbs_spo2_state* state, const wbs_spo2_config* config, wbs_spo2_callback callback,
                         void* context);
// Amounts of light, with their DC level and less ambient light.
wbs_status wbs_spo2_push(wbs_spo2_state* state, const float* red, const float* infrared, size_t count);
wbs_status wbs_spo2_flush(wbs_spo2_state* state);

// ---- Breathing from one channel: the rate of a 60 s window every 4 s, and each pause as it ends.

typedef struct {
  wbs_instant start;
  wbs_instant end;
} wbs_pause_event;

typedef void (*wbs_pause_callback)(void* context, const wbs_pause_event* event);

typedef struct {
  float rate_hz;
  wbs_polarity polarity;
  wbs_pause_callback on_pause;  // optional
} wbs_breathing_config;

typedef struct {
  wbs_instant start;
  wbs_instant end;
  float per_min;
  float quality;
} wbs_breathing_event;

typedef struct {
  WBS_STATE_(8192);
} wbs_breathing_state;

typedef void (*wbs_breathing_callback)(void* context, const wbs_breathing_event* event);

wbs_status wbs_breathing_init(wbs_breathing_state* state, const wbs_breathing_config* config,
                              wbs_breathing_callback callback, void* context);
wbs_status wbs_breathing_push(wbs_breathing_state* state, const float* ppg, size_t count);
wbs_status wbs_breathing_flush(wbs_breathing_state* state);

// Whether a pause has lasted 10 s and is not over.
bool wbs_breathing_paused(const wbs_breathing_state* state);

#ifdef __cplusplus
}
#endif

#endif
