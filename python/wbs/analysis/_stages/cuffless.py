"""Cuffless blood pressure, for a wearer who has a profile."""

import datetime
from typing import Any

import numpy as np

from wbs import bp, validation
from wbs._arrays import Table
from wbs._core.generated.common import TRUSTED
from wbs.analysis._job import Stage
from wbs.analysis._rhythm import is_enough
from wbs.analysis._stages.cuff import Cuff
from wbs.analysis._stages.fibrillation import Fibrillation, withheld
from wbs.analysis._stages.transit import Transit
from wbs.bp._internal import first_of
from wbs.io import Kind

_PRESSURES = ("systolic", "diastolic")


class Cuffless(Stage):
    """Adds the table `cuffless`, its statistics and warnings, and `cuffless_pairs` if there are cuff readings too."""

    def finish(self) -> None:
        job, profile = self.job, self.job.options.profile
        if profile is None:
            return
        job.result(Transit)
        if "transit" not in job.tables:
            job.notes.append("No cuffless pressure: the profile needs an ECG and a PPG.")
            return
        job.result(Fibrillation)
        table = job.tables["cuffless"] = bp.cuffless_pressure(withheld(job.tables), profile)
        trusted = table[table["quality"] >= TRUSTED]
        # Windows overlap, so each adds only what the one before did not cover.
        covered = np.minimum(np.diff(trusted["end"], prepend=-np.inf), trusted["end"] - trusted["start"]).sum()
        counted = trusted if is_enough(covered, job.source.duration) else trusted[:0]
        job.summary["cuffless"] = {
            "model": profile.model,
            "method": profile.method,
            "calibrated": profile.date.isoformat(),
            "usable": len(trusted) / max(len(table), 1),
            "outside": table["outside"].sum() / max(len(table), 1),
            **{name: _statistics(counted, name, profile) for name in _PRESSURES},
        }
        self._warn(profile, table)
        self._compare(profile, table)

    def _warn(self, profile: bp.Profile, table: Table) -> None:
        job, start = self.job, self.job.source.start
        job.notes += profile.warnings(
            (start + datetime.timedelta(seconds=job.source.duration)).date() if start else None
        )
        if start is None and (now := profile.warnings(datetime.date.today())) != profile.warnings():
            job.notes.append(f"The recording has no date, so today's is assumed. {now[0]}")
        if "ptt" in profile.model and not job.channels(Kind.SCG):
            job.notes.append(f"No cuffless pressure: the profile's model, {profile.model}, needs an SCG.")
        if outside := table["outside"].sum():
            job.notes.append(
                f"{outside:,} of {len(table):,} cuffless estimates lie far outside the calibration; check with a cuff."
            )

    def _compare(self, profile: bp.Profile, table: Table) -> None:
        source = self.job.source
        systolic, diastolic = (first_of(self.job.result(Cuff).signals, kind) for kind in (Kind.SBP, Kind.DBP))
        if not systolic or not diastolic or systolic.times is None or diastolic.times is None:
            return
        if not np.array_equal(systolic.times, diastolic.times):
            self.job.notes.append(
                "The cuffless pressure is not compared: systolic and diastolic differ in their times."
            )
            return
        pairs = bp.pair_readings(table, systolic.times, systolic.values, diastolic.values, start=source.start)
        self.job.tables["cuffless_pairs"] = pairs
        summary = self.job.summary["cuffless"]
        summary["pairs"] = len(pairs)
        for name in _PRESSURES:
            held = np.full(len(pairs), summary[name]["calibration"])
            for key, estimate in (("error", pairs[name]), ("holding_error", held)):
                summary[name][key] = validation.agreement(estimate, pairs[f"cuff_{name}"]).mean_absolute


def _statistics(trusted: Table, name: str, profile: bp.Profile) -> dict[str, Any]:
    values = trusted[name] if len(trusted) else np.array([np.nan])
    return {"mean": values.mean(), "min": values.min(), "max": values.max(), "calibration": getattr(profile, name).mmhg}
