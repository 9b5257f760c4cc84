// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#ifndef WBS_C_GENERATED_CARE_H
#define WBS_C_GENERATED_CARE_H

#include "wbs/c/common.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef int wbs_sensor;
enum { WBS_SENSOR_OPTICAL = 0, WBS_SENSOR_ECG = 1, WBS_SENSOR_CUFF = 2 };

// A vital sign that has zones.
typedef int wbs_parameter;
enum {
  WBS_PARAMETER_SYSTOLIC = 0,   // mmHg
  WBS_PARAMETER_DIASTOLIC = 1,  // mmHg
  WBS_PARAMETER_SPO2 = 2,       // Percent
  WBS_PARAMETER_PULSE = 3,      // bpm
  WBS_PARAMETER_QRS = 4         // s
};

// Low and high: 1 is deviant, 2 risk and 3 high risk. An error is a measurement that cannot be trusted.
typedef int wbs_zone;
enum {
  WBS_ZONE_L3 = 0,
  WBS_ZONE_L2 = 1,
  WBS_ZONE_L1 = 2,
  WBS_ZONE_NORMAL = 3,
  WBS_ZONE_H1 = 4,
  WBS_ZONE_H2 = 5,
  WBS_ZONE_H3 = 6,
  WBS_ZONE_ERROR = 7,
  WBS_ZONE_NONE = 8
};

// For each parameter, eight ascending edges. Zone z lies from edge z to edge z + 1; two equal edges leave it out.
typedef struct {
  // [[50, 60, 80, 100, 130, 160, 200, 300], [40, 45, 50, 60, 85, 90, 110, 140], [65, 80, 92, 95, 100, 100, 100, 100],
  // [40, 45, 50, 60, 100, 120, 180, 250], [0.01, 0.04, 0.04, 0.04, 0.12, 0.12, 0.12, 0.35]] by default. Table I of
  // Anliker et al. 2004
  float resting[5][8];
  // [[50, 70, 90, 100, 180, 200, 220, 300], [40, 45, 50, 60, 95, 105, 115, 140], [65, 80, 90, 93, 100, 100, 100, 100],
  // [40, 45, 50, 60, 150, 170, 190, 250], [0.01, 0.04, 0.04, 0.04, 0.12, 0.12, 0.12, 0.35]] by default. The paper gives
  // none. These are ours, for moderate exercise
  float aerobic[5][8];
} wbs_zones_limits;

// Here 0 is a value like any other, so start from these.
wbs_zones_limits wbs_zones_default_limits(void);

// Which set of limits holds: the one that suits the activity, or a fixed one.
typedef int wbs_limit_choice;
enum { WBS_LIMITS_ACTIVITY = 0, WBS_LIMITS_RESTING = 1, WBS_LIMITS_AEROBIC = 2 };

// The WHO class of a blood pressure.
typedef int wbs_who_class;
enum { WBS_WHO_NORMAL = 0, WBS_WHO_HIGH = 1, WBS_WHO_HYPERTENSION = 2, WBS_WHO_NONE = 3 };

// The paper names none; these are ours, and are hints for a clinician, not diagnoses.
typedef int wbs_pattern;
enum {
  WBS_PATTERN_FAST_PULSE_LOW_PRESSURE = 0,   // Pulse from H1, systolic from L1
  WBS_PATTERN_SLOW_PULSE_LOW_PRESSURE = 1,   // Pulse from L2, systolic from L1
  WBS_PATTERN_SLOW_PULSE_HIGH_PRESSURE = 2,  // Pulse from L2, systolic from H2
  WBS_PATTERN_FAST_PULSE_WIDE_QRS = 3,       // Pulse from H1, QRS from H1
  WBS_PATTERN_FAST_PULSE_LOW_SPO2 = 4,       // Pulse from H1, SpO2 from L2
  WBS_PATTERN_LOW_SPO2_ON_EXERTION = 5,      // SpO2 from L2, measured under the aerobic limits
  WBS_PATTERN_LOW_SPO2_LYING = 6             // SpO2 from L2, measured lying down
};

// It counts if the value is a positive number and the quality is trusted.
typedef struct {
  float value;
  float quality;
} wbs_measured;

// The measurements that have just ended, failed ones included. Values of other sensors are ignored.
typedef struct {
  uint32_t taken;  // a bit for each wbs_sensor
  wbs_measured systolic;
  wbs_measured diastolic;
  wbs_measured spo2;
  wbs_measured qrs;
  wbs_measured pulse[3];  // By sensor
} wbs_results;

// A parameter's latest trusted value, and the mean of its last five, by the limits that held at its time.
typedef struct {
  float value;
  wbs_zone zone;  // None too once the result is no longer current
  float mean;     // Under this set of limits, of as many as there are
  wbs_zone mean_zone;
  bool beyond_table;
} wbs_finding;

typedef struct {
  wbs_finding findings[5];
  uint32_t fresh;     // a bit for each wbs_parameter. A trusted result has just come
  uint32_t errors;    // a bit for each wbs_parameter. It was just measured, but cannot be trusted
  uint32_t failing;   // a bit for each wbs_sensor. Several measurements in a row gave no value
  uint32_t patterns;  // a bit for each wbs_pattern
  bool aerobic;
  bool pulses_disagree;  // A sensor's pulse was over a fifth from the weightiest, and was left out
} wbs_assessment;

typedef int wbs_care_state;
enum { WBS_CARE_WELL = 0, WBS_CARE_REMEASURE = 1, WBS_CARE_FOLLOW_UP = 2, WBS_CARE_WATCH = 3, WBS_CARE_ALERT = 4 };

typedef int wbs_alert_cause;
enum {
  WBS_CAUSE_NONE = 0,
  WBS_CAUSE_SEVERAL_OUT = 1,
  WBS_CAUSE_HIGH_RISK = 2,  // Confirmed
  WBS_CAUSE_PATTERN = 3,    // With a confirmed parameter
  WBS_CAUSE_LASTING = 4,    // The mean of five results is out as well
  // A high risk could not be remeasured, or none of the other measurements gave a value
  WBS_CAUSE_UNANSWERED = 5
};

typedef int wbs_wearer_message;
enum {
  WBS_SHOW_NONE = 0,  // Leave the display as it is
  WBS_SHOW_ALL_WELL = 1,
  WBS_SHOW_DEVIANT = 2,  // Outside normal, but not out
  WBS_SHOW_NO_READING = 3,
  WBS_SHOW_CHECK_SENSOR = 4,
  WBS_SHOW_REMEASURING = 5,
  WBS_SHOW_MORE_MEASUREMENTS = 6,
  WBS_SHOW_OUT_OF_RANGE = 7,
  WBS_SHOW_CENTER_ALERTED = 8
};

typedef int wbs_dispatch;
enum {
  WBS_SEND_NONE = 0,
  WBS_SEND_STORE = 1,   // For the next routine upload
  WBS_SEND_REPORT = 2,  // Send now, without an alarm
  // Given once for an alert, and again if it spreads to another parameter or becomes urgent
  WBS_SEND_ALARM = 3
};

typedef struct {
  wbs_care_state state;
  wbs_alert_cause cause;  // Of the latest alarm sent, throughout an alert
  bool urgent;            // An alert with a high risk or several parameters out
  uint32_t parameters;    // a bit for each wbs_parameter. Those that led to this state
  uint32_t measure;       // a bit for each wbs_sensor. Start these now
  wbs_wearer_message show;
  wbs_dispatch send;
} wbs_decision;

typedef struct {
  const wbs_zones_limits* limits;  // NULL for the defaults
  uint32_t sensors;                // a bit for each wbs_sensor. Those that the device can be asked for
  // from 1 to 3, 2 by default. The least severity that is out: 1 deviant, 2 risk, 3 high risk
  uint8_t out_from;
} wbs_triage_config;

typedef struct {
  int64_t time_ms;
  wbs_limit_choice limit_choice;
  bool exercising;  // The aerobic limits hold until 3 min after the last exercise
  bool lying;
  wbs_results results;
} wbs_triage_input;

typedef struct {
  wbs_assessment assessment;
  wbs_decision decision;
} wbs_triage_event;

typedef void (*wbs_triage_callback)(void* context, const wbs_triage_event* event);

// The zone of each vital sign, and what to measure, show and send next (Anliker et al. 2004).
// Each input gives one event at once. While nothing is measured, push one without results every few seconds.
typedef struct {
  WBS_STATE_(1024);
} wbs_triage_state;

wbs_status wbs_triage_init(wbs_triage_state* state, const wbs_triage_config* config, wbs_triage_callback callback,
                           void* context);
wbs_status wbs_triage_push(wbs_triage_state* state, const wbs_triage_input* inputs, size_t count);
wbs_status wbs_triage_flush(wbs_triage_state* state);
// Results are kept, and limits that are refused leave the old ones in force.
wbs_status wbs_triage_set_limits(wbs_triage_state* state, const wbs_zones_limits* given);

#ifdef __cplusplus
}
#endif

#endif
