// Blood pressure in mmHg, from a cuff or from the pulse's timing.
#ifndef WBS_C_BP_H
#define WBS_C_BP_H

#include "wbs/c/ecg.h"
#include "wbs/c/generated/bp.h"

#endif
