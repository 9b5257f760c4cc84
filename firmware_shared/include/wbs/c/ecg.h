// Beats, wave boundaries and atrial fibrillation.
#ifndef WBS_C_ECG_H
#define WBS_C_ECG_H

#include "wbs/c/common.h"

#ifdef __cplusplus
extern "C" {
#endif

// ---- Beats of one ECG lead, in any unit and polarity.
// A clear beat comes within 0.5 s and a doubtful one within 2 s. Those of the first 1.7 s come at its end.

typedef struct {
  float rate_hz;  // from 50
} wbs_beat_config;

typedef struct {
  wbs_instant time;  // of the complex's main peak
  float interval;    // seconds since the last beat; NaN for the first and across a gap
  float quality;
  bool unusual;  // in shape, as a ventricular beat is
} wbs_beat_event;

typedef struct {
  WBS_STATE_(4096 + WBS_ECG_EXTRA_);
} wbs_beat_state;

typedef void (*wbs_beat_callback)(void* context, const wbs_beat_event* event);

#define wbs_beat_init WBS_AT_RATE_(wbs_beat_init)
wbs_status wbs_beat_init(wbs_beat_state* state, const wbs_beat_config* config, wbs_beat_callback callback,
                         void* context);
wbs_status wbs_beat_push(wbs_beat_state* state, const float* ecg, size_t count);
wbs_status wbs_beat_flush(wbs_beat_state* state);

// ---- The same beats with their wave boundaries. Each comes with the next beat, or else after 3 s.

typedef struct {
  float rate_hz;  // from 50
} wbs_waves_config;

typedef struct {
  wbs_beat_event beat;
  float qrs_onset;  // this and the next two: seconds from the beat's time; NaN where there is no mark
  float qrs_offset;
  float t_end;
  float qtc;  // seconds, by Fridericia's formula
  float quality;
} wbs_waves_event;

typedef struct {
  WBS_STATE_(8704 + WBS_ECG_EXTRA_);
} wbs_waves_state;

typedef void (*wbs_waves_callback)(void* context, const wbs_waves_event* event);

#define wbs_waves_init WBS_AT_RATE_(wbs_waves_init)
wbs_status wbs_waves_init(wbs_waves_state* state, const wbs_waves_config* config, wbs_waves_callback callback,
                          void* context);
wbs_status wbs_waves_push(wbs_waves_state* state, const float* ecg, size_t count);
wbs_status wbs_waves_flush(wbs_waves_state* state);

// ---- Atrial fibrillation, from beats. An episode comes once it is over; a change shows after 17 beats or more.

typedef struct {
  float rate_hz;  // of the beats' times, from 1 to 4000
} wbs_fibrillation_config;

typedef struct {
  wbs_instant start;  // its first beat
  wbs_instant end;
} wbs_fibrillation_event;

typedef struct {
  WBS_STATE_(320);
} wbs_fibrillation_state;

typedef void (*wbs_fibrillation_callback)(void* context, const wbs_fibrillation_event* event);

wbs_status wbs_fibrillation_init(wbs_fibrillation_state* state, const wbs_fibrillation_config* config,
                                 wbs_fibrillation_callback callback, void* context);
// Times must rise. For a pulse, fill a beat with its time, interval and quality.
wbs_status wbs_fibrillation_push(wbs_fibrillation_state* state, const wbs_beat_event* beats, size_t count);
wbs_status wbs_fibrillation_flush(wbs_fibrillation_state* state);

// Whether an episode is going on.
bool wbs_fibrillation_active(const wbs_fibrillation_state* state);

#ifdef __cplusplus
}
#endif

#endif
