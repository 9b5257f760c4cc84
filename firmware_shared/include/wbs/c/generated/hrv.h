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

// Atrial fibrillation, from beats. An episode comes once it is over; a change shows after 14 beats or more.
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
  float pause;    // seconds, from 1 to 60, 2.0 by default. The shortest interval that is a pause
} wbs_ectopy_config;

typedef int wbs_ectopy_kind;
enum {
  WBS_ECTOPY_COUPLET = 0,               // Two ventricular beats in a row
  WBS_ECTOPY_VENTRICULAR_RUN = 1,       // Three or more
  WBS_ECTOPY_SUPRAVENTRICULAR_RUN = 2,  // Three supraventricular beats or more in a row
  WBS_ECTOPY_BIGEMINY = 3,              // Three ventricular beats or more, with one other beat between each two
  WBS_ECTOPY_TRIGEMINY = 4,             // The same with two between
  WBS_ECTOPY_PAUSE = 5                  // Between two trusted beats
};

typedef struct {
  wbs_ectopy_kind kind;
  wbs_instant start;  // Its first beat
  wbs_instant end;    // Its last
  int32_t beats;      // Ectopic ones
  float bpm;          // The mean rate of all its beats
} wbs_ectopy_event;

typedef void (*wbs_ectopy_callback)(void* context, const wbs_ectopy_event* event);

// Runs, couplets, bigeminy, trigeminy and pauses, from classified beats whose times rise.
// An episode comes once it is over, up to three beats after its end.
typedef struct {
  WBS_STATE_(256);
} wbs_ectopy_state;

wbs_status wbs_ectopy_init(wbs_ectopy_state* state, const wbs_ectopy_config* config, wbs_ectopy_callback callback,
                           void* context);
wbs_status wbs_ectopy_push(wbs_ectopy_state* state, const wbs_beat_event* beats, size_t count);
wbs_status wbs_ectopy_flush(wbs_ectopy_state* state);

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
