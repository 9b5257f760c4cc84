// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#ifndef WBS_C_GENERATED_HRV_H
#define WBS_C_GENERATED_HRV_H

#include "wbs/c/common.h"
#include "wbs/c/generated/ecg.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  float rate_hz;  // Hz, from 1 to 4000. Of the beats' times
} wbs_fibrillation_config;

typedef struct {
  wbs_instant start;  // Its first beat
  wbs_instant end;    // Its last
} wbs_fibrillation_event;

typedef void (*wbs_fibrillation_callback)(void* context, const wbs_fibrillation_event* event);

// Atrial fibrillation, from beats. An episode comes once it is over; a change shows after 17 beats or more.
// Times must rise. For a pulse, fill a beat with its time, interval and quality.
typedef struct {
  WBS_STATE_(320);
} wbs_fibrillation_state;

wbs_status wbs_fibrillation_init(wbs_fibrillation_state* state, const wbs_fibrillation_config* config,
                                 wbs_fibrillation_callback callback, void* context);
wbs_status wbs_fibrillation_push(wbs_fibrillation_state* state, const wbs_beat_event* beats, size_t count);
wbs_status wbs_fibrillation_flush(wbs_fibrillation_state* state);
// Whether an episode is going on.
bool wbs_fibrillation_active(const wbs_fibrillation_state* state);

typedef struct {
  float rate_hz;  // Hz, from 1 to 4000. Of the beats' times
  float window;   // seconds, from 10 to 86400, 300.0 by default
} wbs_variability_config;

// All measures are NaN unless the quality is trusted. RMSSD, pNN50, SD1 and SD2 use only intervals that share a beat.
typedef struct {
  wbs_instant start;
  wbs_instant end;
  int32_t intervals;  // Normal ones; a reading needs ten
  float mean_nn;      // s
  float sdnn;         // s
  float rmssd;        // s
  float pnn50;        // A fraction
  float sd1;          // s
  float sd2;          // s
  float lf;           // s^2. Power from 0.04 to 0.15 Hz. The powers need two minutes
  float hf;           // s^2. Power from there to 0.4 Hz
  float lf_hf;
  float quality;  // The share of the window that normal intervals cover; 0 if a tenth is fibrillation
} wbs_variability_event;

typedef void (*wbs_variability_callback)(void* context, const wbs_variability_event* event);

// Heart-rate variability in consecutive windows from sample 0, from beats whose times rise.
// A window comes six beats after its end, and the last one ends at the last beat.
typedef struct {
  WBS_STATE_(3072);
} wbs_variability_state;

wbs_status wbs_variability_init(wbs_variability_state* state, const wbs_variability_config* config,
                                wbs_variability_callback callback, void* context);
wbs_status wbs_variability_push(wbs_variability_state* state, const wbs_beat_event* beats, size_t count);
wbs_status wbs_variability_flush(wbs_variability_state* state);

#ifdef __cplusplus
}
#endif

#endif
