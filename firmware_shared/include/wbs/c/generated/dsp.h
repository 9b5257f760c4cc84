// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#ifndef WBS_C_GENERATED_DSP_H
#define WBS_C_GENERATED_DSP_H

#include "wbs/c/common.h"

#ifdef __cplusplus
extern "C" {
#endif

// Give at least one of low, high and notch. Each lies strictly between 0 and half the rate.
typedef struct {
  float rate_hz;  // Hz, above 0
  float low;      // Hz. The corner of a Butterworth high-pass filter
  float high;     // Hz. The corner of a Butterworth low-pass filter
  size_t order;   // from 1 to 6, 2 by default. Of each of the two
  float notch;    // Hz
  float q;        // 30.0 by default. The notch is notch / q wide at -3 dB
} wbs_filter_config;

// A causal band-pass and notch filter, at any rate.
// It starts as if its first sample had always been there, and again after a NaN.
typedef struct {
  WBS_STATE_(384);
} wbs_filter_state;

wbs_status wbs_filter_init(wbs_filter_state* state, const wbs_filter_config* config, wbs_block_callback callback,
                           void* context);
wbs_status wbs_filter_push(wbs_filter_state* state, const float* signal, size_t count);
wbs_status wbs_filter_flush(wbs_filter_state* state);

// There are taps * references weights, and at most WBS_NLMS_MAX_WEIGHTS.
typedef struct {
  size_t references;     // from 1, 1 by default
  size_t taps;           // from 1. For each reference
  float mu;              // from 0, below 2. The step size
  float regularization;  // above 0, 1e-12 by default. In squared units of the reference
} wbs_nlms_config;

// A signal less what its references explain, by the normalized least-mean-squares rule.
// Remove the offsets of both first. A NaN in the signal stays NaN, and one in a reference counts as 0.
typedef struct {
  WBS_STATE_(256 + 20 * WBS_NLMS_MAX_WEIGHTS);
} wbs_nlms_state;

#define wbs_nlms_init WBS_AT_RATE_(wbs_nlms_init)
wbs_status wbs_nlms_init(wbs_nlms_state* state, const wbs_nlms_config* config, wbs_block_callback callback,
                         void* context);
// `reference` holds `count` frames of references values.
wbs_status wbs_nlms_push(wbs_nlms_state* state, const float* signal, const float* reference, size_t count);
wbs_status wbs_nlms_flush(wbs_nlms_state* state);

#ifdef __cplusplus
}
#endif

#endif
