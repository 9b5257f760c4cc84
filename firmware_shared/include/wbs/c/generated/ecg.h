// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#ifndef WBS_C_GENERATED_ECG_H
#define WBS_C_GENERATED_ECG_H

#include "wbs/c/common.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  float rate_hz;  // Hz, from 50
} wbs_beat_config;

// A beat's class, after AAMI EC57.
typedef int wbs_beat_label;
enum {
  WBS_LABEL_NONE = 0,              // Not classified
  WBS_LABEL_NORMAL = 1,            // N, which includes bundle branch block and the beats of atrial fibrillation
  WBS_LABEL_SUPRAVENTRICULAR = 2,  // S
  WBS_LABEL_VENTRICULAR = 3,       // V
  WBS_LABEL_PACED = 4,             // P
  WBS_LABEL_UNKNOWN = 5            // Q: a fusion beat, or one too noisy to tell
};

// A heartbeat.
typedef struct {
  wbs_instant time;  // Of the complex's main peak
  float interval;    // s. Since the last beat; NaN for the first and across a gap
  float quality;
  bool unusual;  // In shape, as a ventricular beat is
  wbs_beat_label label;
  // From -1 to 1: the evidence for a P wave like that of the beats before. It is 0 unless the beat is classified
  float p_wave;
} wbs_beat_event;

typedef void (*wbs_beat_callback)(void* context, const wbs_beat_event* event);

// Beats of one ECG lead, in any unit and polarity.
// A clear beat comes within 0.5 s and a doubtful one within 2 s. Those of the first 1.7 s come at its end.
typedef struct {
  WBS_STATE_(4096 + WBS_ECG_EXTRA_);
} wbs_beat_state;

#define wbs_beat_init WBS_AT_RATE_(wbs_beat_init)
wbs_status wbs_beat_init(wbs_beat_state* state, const wbs_beat_config* config, wbs_beat_callback callback,
                         void* context);
wbs_status wbs_beat_push(wbs_beat_state* state, const float* ecg, size_t count);
wbs_status wbs_beat_flush(wbs_beat_state* state);

typedef struct {
  float rate_hz;  // Hz, from 50
  size_t leads;   // from 1 to 12, 1 by default
} wbs_classifier_config;

// A heartbeat with its label. It is unusual unless that is N or S.
typedef struct {
  wbs_beat_event beat;
  size_t lead;  // The one that showed it best
} wbs_classified_event;

typedef void (*wbs_classified_callback)(void* context, const wbs_classified_event* event);

// The beats of one lead with their classes, in any unit and polarity. It learns the wearer's own shapes.
// A beat comes under 1 s after the next one, or 3 s after a doubtful one, and within 3 s if none follows.
typedef struct {
  WBS_STATE_(10240 + 3 * WBS_ECG_EXTRA_);
} wbs_classifier_state;

#define wbs_classifier_init WBS_AT_RATE_(wbs_classifier_init)
wbs_status wbs_classifier_init(wbs_classifier_state* state, const wbs_classifier_config* config,
                               wbs_classified_callback callback, void* context);
wbs_status wbs_classifier_push(wbs_classifier_state* state, const float* ecg, size_t count);
wbs_status wbs_classifier_flush(wbs_classifier_state* state);

// The same from up to 12 leads: one series of beats, which follows whichever leads are good at the moment.
typedef struct {
  WBS_STATE_(12 * (10240 + 3 * WBS_ECG_EXTRA_));
} wbs_multilead_classifier_state;

#define wbs_multilead_classifier_init WBS_AT_RATE_(wbs_multilead_classifier_init)
wbs_status wbs_multilead_classifier_init(wbs_multilead_classifier_state* state, const wbs_classifier_config* config,
                                         wbs_classified_callback callback, void* context);
// `ecg` holds `count` frames of leads values.
wbs_status wbs_multilead_classifier_push(wbs_multilead_classifier_state* state, const float* ecg, size_t count);
wbs_status wbs_multilead_classifier_flush(wbs_multilead_classifier_state* state);

typedef struct {
  float rate_hz;  // Hz, from 50
} wbs_waves_config;

// A beat with its wave boundaries. A mark counts from the beat's time, and is NaN where it cannot be set.
typedef struct {
  wbs_beat_event beat;
  float qrs_onset;   // s
  float qrs_offset;  // s
  float t_end;       // s
  float qtc;         // s. By Fridericia's formula
  float quality;     // The beat's, or less if noise blurs the marks
  float p_onset;     // s. NaN unless a P wave leads this beat as it led the last few
  float pr;          // s. From the P onset to the QRS onset
} wbs_waves_event;

typedef void (*wbs_waves_callback)(void* context, const wbs_waves_event* event);

// The same beats with their wave boundaries. Each comes with the next beat, or else after 3 s.
typedef struct {
  WBS_STATE_(8704 + WBS_ECG_EXTRA_);
} wbs_waves_state;

#define wbs_waves_init WBS_AT_RATE_(wbs_waves_init)
wbs_status wbs_waves_init(wbs_waves_state* state, const wbs_waves_config* config, wbs_waves_callback callback,
                          void* context);
wbs_status wbs_waves_push(wbs_waves_state* state, const float* ecg, size_t count);
wbs_status wbs_waves_flush(wbs_waves_state* state);

#ifdef __cplusplus
}
#endif

#endif
