// Activity, posture and falls, from an accelerometer in g, gravity included.
#ifndef WBS_C_MOTION_H
#define WBS_C_MOTION_H

#include "wbs/c/common.h"

#ifdef __cplusplus
extern "C" {
#endif

// ---- Walking and running: a 6 s window every 2 s, as soon as it ends.

typedef struct {
  float rate_hz;  // from 10
  size_t axes;    // 3 by default, or 2 that span the vertical
} wbs_activity_config;

typedef struct {
  wbs_instant start;
  wbs_instant end;
  float level;    // g: root mean square of the magnitude above 0.7 Hz
  float cadence;  // steps a minute; NaN unless aerobic
  bool aerobic;
} wbs_activity_event;

typedef struct {
  WBS_STATE_(1664);
} wbs_activity_state;

typedef void (*wbs_activity_callback)(void* context, const wbs_activity_event* event);

wbs_status wbs_activity_init(wbs_activity_state* state, const wbs_activity_config* config,
                             wbs_activity_callback callback, void* context);
// `acc` holds `count` frames, one after the other.
wbs_status wbs_activity_push(wbs_activity_state* state, const float* acc, size_t count);
wbs_status wbs_activity_flush(wbs_activity_state* state);

// ---- Upright or lying, from a sensor on the trunk: a window for each 2 s, as soon as it ends.

typedef struct {
  float rate_hz;     // from 10
  size_t axes;       // 3 by default, or 2 that span the vertical
  float upright[3];  // the mean reading while the wearer stands; no default
} wbs_posture_config;

typedef struct {
  wbs_instant start;
  wbs_instant end;
  float vertical;  // g along the upright axis: 1 standing, 0 flat
  bool upright;    // without a signal, the wearer is neither upright nor lying
  bool lying;
} wbs_posture_event;

typedef struct {
  WBS_STATE_(256);
} wbs_posture_state;

typedef void (*wbs_posture_callback)(void* context, const wbs_posture_event* event);

wbs_status wbs_posture_init(wbs_posture_state* state, const wbs_posture_config* config, wbs_posture_callback callback,
                            void* context);
// `acc` holds `count` frames, one after the other.
wbs_status wbs_posture_push(wbs_posture_state* state, const float* acc, size_t count);
wbs_status wbs_posture_flush(wbs_posture_state* state);

// ---- Falls, from three axes with a range of 4 g or more. Each comes within 3.2 s of its impact.

typedef int wbs_site;
enum { WBS_SITE_WRIST = 0, WBS_SITE_TRUNK = 1 };

typedef struct {
  float rate_hz;  // from 20
  wbs_site site;
} wbs_fall_config;

typedef struct {
  wbs_instant time;  // of the impact
  float peak;        // g
  float quality;
} wbs_fall_event;

typedef struct {
  WBS_STATE_(2048);
} wbs_fall_state;

typedef void (*wbs_fall_callback)(void* context, const wbs_fall_event* event);

wbs_status wbs_fall_init(wbs_fall_state* state, const wbs_fall_config* config, wbs_fall_callback callback,
                         void* context);
// `acc` holds `count` frames, one after the other.
wbs_status wbs_fall_push(wbs_fall_state* state, const float* acc, size_t count);
wbs_status wbs_fall_flush(wbs_fall_state* state);

#ifdef __cplusplus
}
#endif

#endif
