"""The oscillometric method on real deflations, on those with simulated movement, and on a simulated arm."""

import csv
from collections.abc import Iterator
from itertools import product
from typing import get_args

import numpy as np

from evaluation.accuracy import Figure
from evaluation.datasets import Array, folder, load, records
from evaluation.synthetic.cuff import Valve, measurement, movement
from wbs import bp
from wbs.sim._body._cuff import Arm

PRESSURES = ((80, 50), (100, 65), (120, 80), (150, 70), (160, 100), (190, 110), (220, 130))
PULSES = (40, 70, 110, 160)


def figures() -> Iterator[Figure]:
    yield from _simulated()
    errors = []
    for name in ("cuff_abp", "cuff_opencardio"):
        for row in csv.DictReader((folder(name) / "reference.csv").read_text().splitlines()):
            signals, fs = load(folder(name) / row["record"])
            errors.append(_pressures(signals["CUFF"], fs) - [float(row["sbp"]), float(row["dbp"])])
    yield Figure("3 referenced records, mean absolute error, mmHg", float(np.abs(errors).mean()), at_most=6)

    _hold, *by_hand = ((signals["CUFF"], fs) for signals, fs in map(load, records("cuff_obp")))
    still = np.array([_pressures(*record) for record in by_hand])
    yield Figure("cuff_obp deflations read, of 13", int(np.isfinite(still[:, 0]).sum()), at_least=13)
    shifts = []
    for seed, (index, size, share) in enumerate(product(range(len(by_hand)), (1, 4), (0.25, 0.4, 0.55))):
        cuff, fs = by_hand[index]
        shaken = cuff + movement(len(cuff), fs, start=share * len(cuff) / fs, seconds=4, size=size, seed=seed)
        shifts.append(_pressures(shaken, fs) - still[index])
    yield from _agreement("cuff_obp with 4 s of movement", np.array(shifts), read=82, bias=1.2, sd=3.7)


def _simulated() -> Iterator[Figure]:
    for valve in get_args(Valve):
        errors = []
        for seed, ((systolic, diastolic), bpm) in enumerate(product(PRESSURES, PULSES)):
            cuff = measurement(Arm(systolic, diastolic, bpm, seed=seed), 50, valve=valve)
            errors.append(_pressures(cuff, 50) - [systolic, diastolic])
        yield from _agreement(f"simulated, {valve}", np.array(errors), read=100, bias=3.6, sd=5)


def _pressures(cuff: Array, fs: float) -> Array:
    reading = bp.oscillometric(cuff, fs)
    return np.array([reading.systolic, reading.diastolic])


def _agreement(name: str, errors: Array, *, read: float, bias: float, sd: float) -> Iterator[Figure]:
    yield Figure(f"{name}: read, %", 100 * np.isfinite(errors[:, 0]).mean(), at_least=read)
    for column, what in zip(errors.T, ("systolic", "diastolic"), strict=True):
        yield Figure(f"{name}: {what} mean error, mmHg", np.nanmean(column), at_least=-bias, at_most=bias)
        yield Figure(f"{name}: {what} SD, mmHg", np.nanstd(column, ddof=1), at_most=sd)
