"""A person's profile for cuffless pressure, from a recording and cuff readings."""

import warnings
from collections.abc import Sequence
from datetime import timedelta
from pathlib import Path

from wbs import bp
from wbs._base.errors import InputError
from wbs._core.generated.bp import CufflessModel
from wbs.analysis._analyze import Progress, analyze_source
from wbs.analysis._cuff_readings import CuffReadings, entered, measured
from wbs.analysis._options import Options
from wbs.analysis._stages.fibrillation import withheld
from wbs.bp._internal import DAILY_WINDOW, ENTERED_WINDOW, Method
from wbs.io._internal import Hints, open_source


def calibrate_file(
    file: Path,
    given: CuffReadings | None,
    *,
    hints: Hints,
    method: Method | None,
    model: CufflessModel | None,
    population: Sequence[bp.Profile],
    window: float | None,
    hourly: bool,
    progress: Progress,
) -> tuple[bp.Profile, list[str]]:
    """The profile, and notes for the user. Unless readings are given, the recording's own serve."""
    with open_source(file, hints) as source:
        analysis = analyze_source(source, Options(), progress)
        if not given and (given := entered(source, ENTERED_WINDOW / 2)) and window is None:
            window = ENTERED_WINDOW
        given = given or measured(analysis)
        readings = given.times_in(source), given.systolic, given.diastolic
    if "transit" not in analysis.tables:
        raise InputError(f"{file}: calibration needs an ECG and a PPG; name them with --kind NAME=ecg --kind NAME=ppg")

    if window is None:
        window = source.duration if given.times is None else DAILY_WINDOW
    pairs = bp.pair_readings(withheld(analysis.tables), *readings, window=window, hourly=hourly, start=source.start)
    if not len(pairs):
        raise InputError(
            f"no cuff reading has trusted signal for half of the {window:g} s around it; check the times and the "
            "signal, or give a shorter --window"
        )
    last = source.start and (source.start + timedelta(seconds=pairs["time"][-1])).date()
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # they are among the notes
        profile = bp.calibrate(pairs, method=method, model=model, population=population, date=last)

    notes = [*source.notes, *profile.warnings()]
    if dropped := len(given.systolic) - pairs["readings"].sum():
        notes.append(f"{dropped} of {len(given.systolic)} readings were empty or had too little signal around them.")
    if unused := len(pairs) - len(profile.readings):
        notes.append(f"{unused} of {len(pairs)} pairs lack a measurement that {profile.model} needs.")
    return profile, notes
