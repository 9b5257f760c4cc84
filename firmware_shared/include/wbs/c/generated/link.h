// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#ifndef WBS_C_GENERATED_LINK_H
#define WBS_C_GENERATED_LINK_H

#include "wbs/c/common.h"
#include "wbs/c/generated/alarms.h"
#include "wbs/c/generated/bp.h"
#include "wbs/c/generated/care.h"
#include "wbs/c/generated/ecg.h"
#include "wbs/c/generated/motion.h"

#ifdef __cplusplus
extern "C" {
#endif

// In bytes on the wire. A `wbs_encode_` function writes a whole frame and returns its size, or 0 if a value is out of
// range or the frame may not fit.
#define WBS_LARGEST_FRAME 552

// What every frame says about itself.
typedef struct {
  bool stored;  // It is sent again until it is acknowledged
  uint32_t source;
  uint32_t destination;  // 0 is anyone
  uint32_t boot;         // Counts a device's starts from 1; 0 if its storage cannot be read
  uint32_t sequence;     // From 0 in each boot; stored and live frames count apart
  int64_t time_ms;       // Since that boot, of what the frame describes. It travels as 48 bits
  int64_t clock_ms;      // Unix time at that boot, or 0 if unknown. It travels as 48 bits
} wbs_frame_header;

typedef int wbs_device_kind;
enum { WBS_DEVICE_RING = 0, WBS_DEVICE_PATCH = 1, WBS_DEVICE_WRIST = 2, WBS_DEVICE_CUFF = 3 };

// Battery and memory, and each kind of loss.
typedef struct {
  wbs_device_kind kind;
  uint8_t battery;          // percent
  uint8_t memory;           // percent. Of the outbox in use
  uint32_t pending;         // Stored frames that await an acknowledgment
  uint32_t dropped_stored;  // Stored frames given up for lack of room, since the storage was new
  uint32_t dropped_live;    // Frames that a slow link had no room for, since the boot
  uint32_t rejected;        // Received frames that could not be read, since the boot
  uint32_t storage_faults;  // Failed operations and damaged records, since the boot
} wbs_status_message;

size_t wbs_encode_status(const wbs_frame_header* header, const wbs_status_message* message, uint8_t* bytes,
                         size_t capacity);

// What a channel holds.
typedef int wbs_signal;
enum {
  WBS_SIGNAL_ECG = 0,          // mV
  WBS_SIGNAL_SCG = 1,          // g
  WBS_SIGNAL_PPG = 2,          // Counts of light
  WBS_SIGNAL_RED = 3,          // Counts of light
  WBS_SIGNAL_IR = 4,           // Counts of light
  WBS_SIGNAL_AMBIENT = 5,      // Counts of light
  WBS_SIGNAL_REFERENCE = 6,    // Counts of light at the ring's second photodiode
  WBS_SIGNAL_ACC_X = 7,        // g
  WBS_SIGNAL_ACC_Y = 8,        // g
  WBS_SIGNAL_ACC_Z = 9,        // g
  WBS_SIGNAL_CUFF = 10,        // mmHg
  WBS_SIGNAL_TEMPERATURE = 11  // Degrees Celsius
};

// A sample travels as 24 bits with a sign, and means `(count + zero) * scale` in the signal's unit.
typedef struct {
  wbs_signal signal;
  float scale;
  int32_t zero;
} wbs_channel;

#define WBS_MISSING_SAMPLE (-8388608)

// What the samples with this stream's number hold. It does not change within a boot.
typedef struct {
  uint8_t stream;
  float rate_hz;
  uint8_t channel_count;
  wbs_channel channels[8];
} wbs_stream_message;

size_t wbs_encode_stream(const wbs_frame_header* header, const wbs_stream_message* message, uint8_t* bytes,
                         size_t capacity);

// Consecutive sample periods. The frame's time is that of the first.
typedef struct {
  uint8_t stream;
  uint8_t channel_count;
  int64_t first;  // Sample periods from the stream's origin, so that a jump is a gap
  uint8_t size;
  uint8_t packed[240];  // Three bytes for each channel, the lowest first, a period after the other
} wbs_samples_message;

size_t wbs_encode_samples(const wbs_frame_header* header, const wbs_samples_message* message, uint8_t* bytes,
                          size_t capacity);

typedef int wbs_beat_source;
enum { WBS_SOURCE_ECG = 0, WBS_SOURCE_PULSE = 1 };

// An R peak or a systolic peak, at the frame's time.
typedef struct {
  wbs_beat_source source;
  float interval;  // s
  float quality;
  bool unusual;
  wbs_beat_label label;
} wbs_beat_message;

size_t wbs_encode_beat(const wbs_frame_header* header, const wbs_beat_message* message, uint8_t* bytes,
                       size_t capacity);

// Why the cuff was vented before its measurement's end.
typedef int wbs_cuff_fault;
enum {
  WBS_FAULT_NONE = 0,
  WBS_FAULT_OVERPRESSURE = 1,  // 300 mmHg
  WBS_FAULT_TIMEOUT = 2,       // 180 s since the valve closed
  WBS_FAULT_LEAK = 3,          // The pump gains nothing, or the pressure keeps falling by over 5 mmHg/s
  // No sample for 0.25 s, the same one for 1 s, one that no cuff can give, or an empty cuff that is not
  WBS_FAULT_SENSOR = 4,
  WBS_FAULT_CANCELED = 5  // By the wearer, or for an arrest
};

// Whatever was measured at the frame's time.
typedef struct {
  float heart_rate;  // bpm, nan by default
  float heart_rate_quality;
  float spo2;  // percent, nan by default
  float spo2_quality;
  float pat;  // s, nan by default
  float ptt;  // s, nan by default
  float sa;   // g, nan by default. The SCG's amplitude
  float transit_quality;
  float systolic;   // mmHg, nan by default
  float diastolic;  // mmHg, nan by default
  float mean;       // mmHg, nan by default
  float pressure_quality;
  float qrs;          // s, nan by default
  float qt;           // s, nan by default
  float activity;     // g, nan by default
  float cadence;      // steps a minute, nan by default
  float temperature;  // degrees Celsius, nan by default. At the skin
  uint32_t taken;     // a bit for each wbs_sensor. What was tried, with or without a reading
  wbs_who_class who_class;
  wbs_oscillometer_failure cuff_failure;
  wbs_cuff_fault cuff_fault;
  bool cuffless;  // The pressure is from transit times
  bool outside;   // And beyond their calibrated range
  bool irregular;
  bool moving;
  bool lying;
  bool manual;
  bool aerobic;
  wbs_wear_condition wear;
  wbs_care_state state;
  uint32_t patterns;  // a bit for each wbs_pattern
  wbs_zone zones[5];  // By parameter
} wbs_vitals_message;

// Here 0 is a value like any other, so start from these.
wbs_vitals_message wbs_empty_vitals(void);
size_t wbs_encode_vitals(const wbs_frame_header* header, const wbs_vitals_message* message, uint8_t* bytes,
                         size_t capacity);

// A piece of one lead. The frame's time is the strip's start in every piece, and tells strips apart.
typedef struct {
  uint8_t lead;  // From 0 to 11: I, II, III, aVR, aVL, aVF, V1 to V6
  float rate_hz;
  uint32_t first;  // Samples from the strip's start
  bool last;
  uint8_t count;
  int16_t microvolts[125];  // -32768 is missing
} wbs_ecg_strip_message;

size_t wbs_encode_ecg_strip(const wbs_frame_header* header, const wbs_ecg_strip_message* message, uint8_t* bytes,
                            size_t capacity);

// An alarm that the device has raised or cleared, at the frame's time.
typedef struct {
  wbs_alarm_kind kind;
  wbs_alarm_priority priority;
  wbs_alarm_reason reason;
  bool raised;
  float value;
} wbs_alarm_message;

size_t wbs_encode_alarm(const wbs_frame_header* header, const wbs_alarm_message* message, uint8_t* bytes,
                        size_t capacity);

// The escalation's alert: raised, perhaps raised again as it spreads, and cleared.
typedef struct {
  wbs_alert_cause cause;
  bool raised;
  bool urgent;
  uint32_t parameters;  // a bit for each wbs_parameter
  uint32_t patterns;    // a bit for each wbs_pattern
  float values[5];      // By parameter
  wbs_zone zones[5];    // By parameter
} wbs_alert_message;

size_t wbs_encode_alert(const wbs_frame_header* header, const wbs_alert_message* message, uint8_t* bytes,
                        size_t capacity);

#ifdef __cplusplus
}
#endif

#endif
