// Beats, wave boundaries, atrial fibrillation and variability.
#ifndef WBS_C_ECG_H
#define WBS_C_ECG_H

#include "wbs/c/generated/ecg.h"
#include "wbs/c/generated/hrv.h"

#endif
