// Whole devices. States and configs follow the rules of the stages. Init copies the board, and may already call it.
// Then call tick once a sample period, which is 1 / rate_hz; rate_hz is 0 unless init succeeded. Results leave by the
// board's link, and settings arrive by it. Each `id` is the device's pseudonym there, and must not be 0.
#ifndef WBS_C_DEVICES_H
#define WBS_C_DEVICES_H

#include "wbs/c/alarms.h"
#include "wbs/c/generated/devices.h"

#endif
