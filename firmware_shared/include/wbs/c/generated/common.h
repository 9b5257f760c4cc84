// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#ifndef WBS_C_GENERATED_COMMON_H
#define WBS_C_GENERATED_COMMON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

// The answer to a call. After a configuration has been refused, a stage must be configured again before it is used.
typedef int wbs_status;
enum {
  WBS_OK = 0,
  WBS_BAD_RATE = 1,       // Outside the stage's range, which ends at WBS_MAX_RATE_HZ
  WBS_BAD_PARAMETER = 2,  // A setting outside its range, or a NULL where data is needed
  WBS_OVER_CAPACITY = 3,  // More channels, taps or sections than the stage takes
  // A later release wrote the device's storage, which is left untouched: upgrade, or erase it
  WBS_NEWER_STORAGE = 4,
  WBS_NOT_READY = 5  // No successful init, or flushed since, or called from the state's own callback
};

// The next stretch of a stage's output, which has a sample for each sample pushed. Its length depends on the pushes.
typedef struct {
  const float* samples;
  size_t count;
} wbs_block_event;

typedef void (*wbs_block_callback)(void* context, const wbs_block_event* event);

#ifdef __cplusplus
}
#endif

#endif
