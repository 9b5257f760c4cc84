// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#ifndef WBS_C_GENERATED_ALARMS_H
#define WBS_C_GENERATED_ALARMS_H

#include "wbs/c/common.h"
#include "wbs/c/generated/ecg.h"
#include "wbs/c/generated/motion.h"
#include "wbs/c/generated/ppg.h"

#ifdef __cplusplus
extern "C" {
#endif

#define WBS_ALARM_MAX_LEADS 4

// What an alarm is about.
typedef int wbs_alarm_kind;
enum {
  WBS_ALARM_ASYSTOLE = 0,
  WBS_ALARM_BRADYCARDIA = 1,
  WBS_ALARM_TACHYCARDIA = 2,
  WBS_ALARM_VENTRICULAR_FIBRILLATION = 3,
  WBS_ALARM_FALL = 4,
  WBS_ALARM_NO_SIGNAL = 5,
  WBS_ALARM_LOW_SPO2 = 6,
  WBS_ALARM_ATRIAL_FIBRILLATION = 7,
  WBS_ALARM_VENTRICULAR_TACHYCARDIA = 8
};

// How urgent an alarm is.
typedef int wbs_alarm_priority;
enum { WBS_PRIORITY_LOW = 0, WBS_PRIORITY_MEDIUM = 1, WBS_PRIORITY_HIGH = 2 };

// Why an alarm is raised or ends. Where a member names a unit, it is that of the alarm's value, which is otherwise NaN.
typedef int wbs_alarm_reason;
enum {
  WBS_REASON_NO_QRS = 0,              // s
  WBS_REASON_SLOW_BEATS = 1,          // bpm
  WBS_REASON_SLOW_PULSE = 2,          // bpm
  WBS_REASON_FAST_BEATS = 3,          // bpm
  WBS_REASON_FAST_PULSE = 4,          // bpm
  WBS_REASON_FIBRILLATORY_WAVES = 5,  // Waves a minute
  WBS_REASON_STILL_AFTER_FALL = 6,    // The impact in g
  WBS_REASON_LOW_SATURATION = 7,      // Percent
  WBS_REASON_IRREGULAR_BEATS = 8,
  WBS_REASON_ECG_LOST = 9,             // s
  WBS_REASON_ECG_UNREADABLE = 10,      // s
  WBS_REASON_PPG_LOST = 11,            // s
  WBS_REASON_NO_PULSE = 12,            // s
  WBS_REASON_ACCELEROMETER_LOST = 13,  // s
  WBS_REASON_SPO2_LOST = 14,           // s
  WBS_REASON_RESOLVED = 15,            // It ends
  WBS_REASON_SUPERSEDED = 16,          // It ends, for a graver alarm
  WBS_REASON_EVIDENCE_LOST = 17,       // It ends, since its sensors can no longer tell
  WBS_REASON_VENTRICULAR_BEATS = 18,   // bpm
  WBS_REASON_DOWN_AFTER_FALL = 19,     // The impact in g
  WBS_REASON_LOW_OR_SWAPPED = 20,      // Percent, unless red and infrared are swapped
  WBS_REASON_NO_HEART_RATE = 21        // s
};

// A raise or a clear. For each kind they alternate.
typedef struct {
  int64_t time_ms;  // Of the decision, by the count of frames since init
  wbs_alarm_kind kind;
  wbs_alarm_priority priority;
  wbs_alarm_reason reason;
  float value;
  bool raised;
} wbs_alarm_event;

typedef void (*wbs_alarm_callback)(void* context, const wbs_alarm_event* event);

// The thresholds of the alarms.
typedef struct {
  float asystole_seconds;  // from 2 to 10, 4 by default
  float bradycardia_bpm;   // from 20 to 100, 40 by default
  float tachycardia_bpm;   // above bradycardia_bpm to 250, 140 by default. At rest
  // from 0 to 300, 220 by default. Takes its place during exercise and recovery, if higher
  float exercise_bpm;
  float recovery_seconds;      // from 0 to 3600, 180 by default
  float spo2_percent;          // from 50 to 98, 90 by default
  float spo2_seconds;          // from 0 to 600, 10 by default
  float stillness_seconds;     // from 1 to 600, 10 by default. After a fall
  uint32_t ventricular_beats;  // from 3 to 16, 5 by default. In a row, for a ventricular tachycardia
  float ventricular_bpm;       // from 40 to 250, 100 by default. Which they must exceed
} wbs_alarm_limits;

// Here 0 is a value like any other, so start from these.
wbs_alarm_limits wbs_alarm_default_limits(void);

typedef int wbs_rate_source;
enum {
  WBS_FROM_NONE = 0,
  WBS_FROM_BEATS = 1,
  WBS_FROM_PULSES = 2,
  WBS_FROM_TRACKER = 3,  // The spectrum of the PPG, which sees through motion
  WBS_FROM_READING = 4   // Another monitor's
};

// Why a vital sign may not be shown.
typedef int wbs_withheld;
enum {
  WBS_WITHHELD_NONE = 0,       // It may
  WBS_WITHHELD_NO_SENSOR = 1,  // None that gives it is on
  WBS_WITHHELD_UNREADABLE = 2,
  WBS_WITHHELD_MOTION = 3,
  WBS_WITHHELD_ARREST = 4,         // Asystole or ventricular fibrillation sounds
  WBS_WITHHELD_NO_PULSE_WAVE = 5,  // The light changes as no pulse does
  WBS_WITHHELD_SWAPPED_COLORS = 6  // Red and infrared may be the wrong way round
};

// What may be shown of the 8 s up to `end`. A sign that is withheld is NaN, with a quality of 0.
typedef struct {
  int64_t end_ms;    // An even second
  float heart_rate;  // bpm
  float heart_rate_quality;
  wbs_rate_source heart_rate_source;
  wbs_withheld heart_rate_withheld;
  float pulse_rate;  // bpm. Without the ECG. It is lower where beats send no pulse
  float spo2;        // percent
  float spo2_quality;
  wbs_withheld spo2_withheld;
  bool moving;
  bool irregular;  // Known well before its alarm
  // Transit times may be shown. In fibrillation or an arrest, the average beat tells nothing
  bool has_steady_pressure;
} wbs_vital_signs;

#ifdef __cplusplus
}
#endif

#endif
