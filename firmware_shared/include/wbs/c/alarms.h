// Alarms from samples, decided about four times a second. The stage runs the detectors that it needs.
#ifndef WBS_C_ALARMS_H
#define WBS_C_ALARMS_H

#include "wbs/c/common.h"
#include "wbs/c/ecg.h"
#include "wbs/c/motion.h"
#include "wbs/c/ppg.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef int wbs_alarm_kind;
enum {
  WBS_ALARM_ASYSTOLE = 0,
  WBS_ALARM_BRADYCARDIA = 1,
  WBS_ALARM_TACHYCARDIA = 2,
  WBS_ALARM_VENTRICULAR_FIBRILLATION = 3,
  WBS_ALARM_FALL = 4,
  WBS_ALARM_NO_SIGNAL = 5,
  WBS_ALARM_LOW_SPO2 = 6,
  WBS_ALARM_ATRIAL_FIBRILLATION = 7
};

typedef int wbs_alarm_priority;
enum { WBS_PRIORITY_LOW = 0, WBS_PRIORITY_MEDIUM = 1, WBS_PRIORITY_HIGH = 2 };

// Each comment gives the meaning of the event's value, which is otherwise NaN.
typedef int wbs_alarm_reason;
enum {
  WBS_REASON_NO_QRS = 0,      // seconds
  WBS_REASON_SLOW_BEATS = 1,  // this and the next three: bpm
  WBS_REASON_SLOW_PULSE = 2,
  WBS_REASON_FAST_BEATS = 3,
  WBS_REASON_FAST_PULSE = 4,
  WBS_REASON_FIBRILLATORY_WAVES = 5,  // waves a minute
  WBS_REASON_STILL_AFTER_FALL = 6,    // the impact in g
  WBS_REASON_LOW_SATURATION = 7,      // percent
  WBS_REASON_IRREGULAR_BEATS = 8,
  WBS_REASON_ECG_LOST = 9,  // this and the next five: seconds
  WBS_REASON_ECG_UNREADABLE = 10,
  WBS_REASON_PPG_LOST = 11,
  WBS_REASON_NO_PULSE = 12,
  WBS_REASON_ACCELEROMETER_LOST = 13,
  WBS_REASON_SPO2_LOST = 14,
  // Why an alarm ends.
  WBS_REASON_RESOLVED = 15,
  WBS_REASON_SUPERSEDED = 16,  // by a graver alarm
  WBS_REASON_EVIDENCE_LOST = 17
};

// A raise or a clear. For each kind they alternate.
typedef struct {
  int64_t time_ms;  // since init, by the count of frames; that is, the time of the decision
  wbs_alarm_kind kind;
  wbs_alarm_priority priority;
  wbs_alarm_reason reason;
  float value;
  bool raised;
} wbs_alarm_event;

// Here 0 is a value like any other, so start from wbs_alarm_default_limits().
typedef struct {
  float asystole_seconds;   // from 2 to 10
  float bradycardia_bpm;    // from 20 to 100
  float tachycardia_bpm;    // at rest; above the last, and at most 250
  float exercise_bpm;       // takes its place during exercise and recovery, if higher; at most 300
  float recovery_seconds;   // from 0 to 3600
  float spo2_percent;       // from 50 to 98
  float spo2_seconds;       // from 0 to 600
  float stillness_seconds;  // after a fall; from 1 to 600
} wbs_alarm_limits;

wbs_alarm_limits wbs_alarm_default_limits(void);

#define WBS_ALARM_MAX_LEADS 4

// The memory for one ECG lead.
typedef struct {
  WBS_STATE_(8704 + WBS_ECG_EXTRA_);
} wbs_alarm_lead_state;

typedef void (*wbs_lead_beat_callback)(void* context, size_t lead, const wbs_beat_event* event);

typedef struct {
  float rate_hz;                // of all signals: from 50 with an ECG, or else from 20
  wbs_alarm_lead_state* leads;  // an array of lead_count, which is part of the state from now on
  size_t lead_count;
  const wbs_alarm_limits* limits;  // NULL for the defaults
  wbs_site site;
  wbs_polarity polarity;
  float spo2_curve[4];  // as in wbs_spo2_config
  // Optional: what the stage's own detectors find, which saves running them twice.
  wbs_lead_beat_callback on_beat;
  wbs_pulse_callback on_pulse;
  wbs_spo2_callback on_spo2;
  wbs_activity_callback on_activity;
  wbs_fall_callback on_fall;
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
  WBS_STATE_(17408);
} wbs_alarm_state;

typedef void (*wbs_alarm_callback)(void* context, const wbs_alarm_event* event);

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
