// Blood pressure in mmHg, from a cuff or from the pulse's timing.
#ifndef WBS_C_BP_H
#define WBS_C_BP_H

#include "wbs/c/common.h"
#include "wbs/c/ecg.h"

#ifdef __cplusplus
extern "C" {
#endif

// ---- Readings from a cuff's raw pressure, for any number of measurements.
// One starts above 40 mmHg, and comes 2 s after the cuff falls below 20. This stage drives no pump and guards no cuff.

typedef struct {
  float rate_hz;          // from 25
  float systolic_ratio;   // this and the next: shares of the envelope's peak, from 0.2 to 0.85; 0.47 by default
  float diastolic_ratio;  // 0.68 by default
} wbs_oscillometer_config;

typedef int wbs_oscillometer_failure;
enum {
  WBS_FAILURE_NONE = 0,
  WBS_FAILURE_NO_DEFLATION = 1,  // never inflated, or only held
  WBS_FAILURE_UNDERINFLATED = 2,
  WBS_FAILURE_TOO_FAST = 3,
  WBS_FAILURE_MOTION = 4,
  WBS_FAILURE_NO_OSCILLATION = 5,
  WBS_FAILURE_INCOMPLETE = 6  // it ended above diastolic, or samples are missing
};

typedef struct {
  wbs_instant start;
  wbs_instant end;
  wbs_oscillometer_failure failure;  // with one, the numbers are NaN and the quality is 0
  float systolic;
  float diastolic;
  float mean;
  float pulse;  // beats a minute
  float quality;
  bool irregular;
} wbs_oscillometer_event;

typedef struct {
  WBS_STATE_(6400);
} wbs_oscillometer_state;

typedef void (*wbs_oscillometer_callback)(void* context, const wbs_oscillometer_event* event);

wbs_status wbs_oscillometer_init(wbs_oscillometer_state* state, const wbs_oscillometer_config* config,
                                 wbs_oscillometer_callback callback, void* context);
wbs_status wbs_oscillometer_push(wbs_oscillometer_state* state, const float* cuff, size_t count);
wbs_status wbs_oscillometer_flush(wbs_oscillometer_state* state);

// Whether the measurement under way has what it needs, so that the valve can be opened.
bool wbs_oscillometer_diastolic_passed(const wbs_oscillometer_state* state);

// ---- Transit times from ECG, PPG and SCG: a 10 s window every 2 s, within 2.5 s of its end.

typedef struct {
  float rate_hz;              // of all signals, from 50
  size_t ppg_channels;        // up to 4; 1 by default
  bool has_scg;               // with the aortic opening pointing up
  wbs_beat_callback on_beat;  // optional; it saves a second detector
} wbs_transit_config;

typedef struct {
  wbs_instant start;
  wbs_instant end;
  float pat;  // seconds from the R peak to the PPG's foot
  float pep;  // seconds from the R peak to the aortic opening
  float ptt;  // pat - pep
  float sa;   // the SCG's rise to the aortic opening, in its own unit
  float quality;
  size_t channel;  // the PPG channel used
} wbs_transit_event;

typedef struct {
  WBS_STATE_(28672 + WBS_ECG_EXTRA_);
} wbs_transit_state;

typedef void (*wbs_transit_callback)(void* context, const wbs_transit_event* event);

#define wbs_transit_init WBS_AT_RATE_(wbs_transit_init)
wbs_status wbs_transit_init(wbs_transit_state* state, const wbs_transit_config* config, wbs_transit_callback callback,
                            void* context);
// `ppg` holds `count` frames of ppg_channels values. `scg` is NULL unless has_scg.
wbs_status wbs_transit_push(wbs_transit_state* state, const float* ecg, const float* ppg, const float* scg,
                            size_t count);
wbs_status wbs_transit_flush(wbs_transit_state* state);

// ---- Pressure from each window of transit times, at once, by one person's calibration:
//
//   pressure = mmhg + per_delay * x + per_sa * (SA / sa - 1)
//
// where x is the timing less `delay` or, in the LN models, the logarithm of the timing over `delay`.

typedef int wbs_cuffless_model;
enum { WBS_MODEL_PTT = 0, WBS_MODEL_PAT = 1, WBS_MODEL_LN_PTT = 2, WBS_MODEL_LN_PAT = 3, WBS_MODEL_LN_PTT_SA = 4 };

typedef struct {
  float mmhg;
  float per_delay;
  float per_sa;  // WBS_MODEL_LN_PTT_SA only
} wbs_cuffless_equation;

typedef struct {
  float lowest;
  float highest;
} wbs_cuffless_range;

// The keys of a profile from `wbs calibrate`. There are no defaults.
typedef struct {
  wbs_cuffless_model model;
  float delay;  // seconds
  float sa;     // WBS_MODEL_LN_PTT_SA only
  wbs_cuffless_equation systolic;
  wbs_cuffless_equation diastolic;
  wbs_cuffless_equation pulse_pressure;  // WBS_MODEL_LN_PTT_SA only
  wbs_cuffless_range systolic_range;     // this and the next: of the profile's readings
  wbs_cuffless_range diastolic_range;
} wbs_cuffless_config;

typedef struct {
  wbs_instant start;  // this and the next: those of the transit window
  wbs_instant end;
  float systolic;
  float diastolic;
  float pulse_pressure;  // from its own equation; NaN in the other models
  float quality;         // of the timing, not of the model's fit
  bool outside;          // more than 30 mmHg systolic or 20 diastolic beyond the range
} wbs_cuffless_event;

typedef struct {
  WBS_STATE_(160);
} wbs_cuffless_state;

typedef void (*wbs_cuffless_callback)(void* context, const wbs_cuffless_event* event);

wbs_status wbs_cuffless_init(wbs_cuffless_state* state, const wbs_cuffless_config* config,
                             wbs_cuffless_callback callback, void* context);
wbs_status wbs_cuffless_push(wbs_cuffless_state* state, const wbs_transit_event* windows, size_t count);
wbs_status wbs_cuffless_flush(wbs_cuffless_state* state);

#ifdef __cplusplus
}
#endif

#endif
