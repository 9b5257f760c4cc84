"""The cuffless models in the form of Table 1 of Park et al. 2019, with the amplitude relative to calibration."""

import numpy as np

from tests.reference.common import TRUSTED


def pressures(transit, profile):
    delay = transit["pat" if profile.model.endswith("pat") else "ptt"]
    shape = np.log if profile.model.startswith("ln") else np.asarray
    amplitude = transit["sa"] / profile.sa if profile.sa else 0

    def solve(equation):
        a, b = equation.per_delay, equation.per_sa
        c = equation.mmhg - a * shape(profile.delay) - b
        return a * shape(delay) + b * amplitude + c

    systolic, diastolic = solve(profile.systolic), solve(profile.diastolic)
    pulse = solve(profile.pulse_pressure) if profile.sa else np.full(len(transit), np.nan)
    cuff = np.array([(reading.systolic, reading.diastolic) for reading in profile.readings])
    both = np.column_stack([systolic, diastolic])
    far = (np.abs(both - both.clip(cuff.min(axis=0), cuff.max(axis=0))) > [30, 20]).any(axis=1)
    impossible = (diastolic < 20) | (systolic > 300) | (systolic - diastolic < 5)
    trusted = transit["quality"] >= TRUSTED
    found = np.where(trusted & ~impossible, [systolic, diastolic, np.where(pulse < 5, np.nan, pulse)], np.nan)
    return dict(zip(("systolic", "diastolic", "pulse_pressure"), found, strict=True)) | {
        "start": transit["start"],
        "end": transit["end"],
        "quality": transit["quality"] * (trusted & ~impossible),
        "outside": trusted & (far | impossible),
    }
