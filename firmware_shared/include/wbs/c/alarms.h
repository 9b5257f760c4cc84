// Alarms and vital signs from samples, decided about four times a second. The stage runs the detectors that it needs.
#ifndef WBS_C_ALARMS_H
#define WBS_C_ALARMS_H

#include "wbs/c/ecg.h"
#include "wbs/c/generated/alarms.h"
#include "wbs/c/motion.h"
#include "wbs/c/ppg.h"

#ifdef __cplusplus
extern "C" {
#endif

// The memory for one ECG lead.
typedef struct {
  WBS_STATE_(14336 + 3 * WBS_ECG_EXTRA_);
} wbs_alarm_lead_state;

typedef void (*wbs_lead_beat_callback)(void* context, size_t lead, const wbs_beat_event* event);

typedef void (*wbs_vital_signs_callback)(void* context, const wbs_vital_signs* signs);

typedef struct {
  float rate_hz;                // of all signals: from 50 with an ECG, or else from 20
  wbs_alarm_lead_state* leads;  // an array of lead_count, which is part of the state from now on
  size_t lead_count;
  const wbs_alarm_limits* limits;  // NULL for the defaults
  wbs_site site;
  wbs_polarity polarity;
  float spo2_curve[4];  // as in wbs_spo2_config
  // Optional: what the stage's own detectors find, which saves running them twice.
  wbs_lead_beat_callback on_beat;  // it keeps more doubtful beats than the stage `beat` does
  wbs_pulse_callback on_pulse;
  wbs_spo2_callback on_spo2;
  wbs_activity_callback on_activity;
  wbs_fall_callback on_fall;
  wbs_classified_callback on_classified;  // the beats of all leads as one series, with their classes
  // Every 2 s: the heart rate and SpO2 that may be shown, or why not. They never contradict the alarms.
  wbs_vital_signs_callback on_vital_signs;
} wbs_alarm_config;

// NULL is a sensor that is switched off, which is no fault. NaN samples are a lost signal, which is.
typedef struct {
  const float* ecg[WBS_ALARM_MAX_LEADS];  // NULL from lead_count on
  const float* ppg;                       // for the pulse; give `infrared` here too if there is no other channel
  const float* red;                       // these two go together
  const float* infrared;
  const float* spo2;       // in their place, percent from another oximeter
  const float* acc;        // frames in g, one after the other
  size_t axes;             // 3 by default, or 2, which detect no falls
  const float* reference;  // without `acc`, a second photodiode that tells motion
} wbs_alarm_signals;

typedef struct {
  WBS_STATE_(19456 + WBS_MANY_LEADS_EXTRA_);
} wbs_alarm_state;

#define wbs_alarm_init WBS_AT_RATE_(wbs_alarm_init)
wbs_status wbs_alarm_init(wbs_alarm_state* state, const wbs_alarm_config* config, wbs_alarm_callback callback,
                          void* context);
// Push on while every sensor is off, since `count` is the clock.
wbs_status wbs_alarm_push(wbs_alarm_state* state, const wbs_alarm_signals* signals, size_t count);
wbs_status wbs_alarm_flush(wbs_alarm_state* state);

// Keeps the evidence and the alarms. Limits that are refused change nothing.
wbs_status wbs_alarm_set_limits(wbs_alarm_state* state, const wbs_alarm_limits* limits);

// An alarm that the flush did not clear stays active.
bool wbs_alarm_active(const wbs_alarm_state* state, wbs_alarm_kind kind);

#ifdef __cplusplus
}
#endif

#endif
