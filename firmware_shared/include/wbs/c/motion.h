// Activity, posture, rest, falls and wear, from an accelerometer in g, gravity included.
#ifndef WBS_C_MOTION_H
#define WBS_C_MOTION_H

#include "wbs/c/generated/motion.h"

#endif
