"""A recording's trusted vitals as a FHIR R4 transaction bundle."""

import json
import uuid
from collections.abc import Iterator
from datetime import UTC, timedelta
from itertools import chain
from typing import NamedTuple

import numpy as np

from wbs._arrays import Table
from wbs._base.errors import InputError
from wbs._core.generated.common import TRUSTED
from wbs._signals.source import Floats, Source
from wbs.analysis import Analysis
from wbs.analysis._internal import Options, analyze_source
from wbs.bp._internal import AmbulatoryOptions, readings_table, times_of
from wbs.io import Kind, Recording
from wbs.io._internal.fhir import BREATHING, HEART_RATE, PRESSURE, SPO2, Resource, Sign, vital_sign
from wbs.io._internal.write import Output

_PERIOD = 60.0  # s, as a bedside monitor charts
_HEART_RATES = (20, 250)  # bpm; a device's reading outside these is its code for none


class _Vital(NamedTuple):
    start: float
    end: float  # the same for a single reading
    sign: Sign
    values: tuple[float, ...]
    method: str


def write_bundle(source: Source, output: Output, patient: str | None) -> None:
    """`patient` is the subject's id on the server. Without one, the bundle creates a Patient with no details."""
    start, path = source.start, output.draft()
    if start is None:
        raise InputError("FHIR needs the time of each vital, and the file has no clock; give --start and --time-zone")
    if start.tzinfo is None:
        raise InputError(
            "FHIR needs a time zone, and the file's clock has none; give --time-zone, such as Europe/Paris"
        )
    analysis = analyze_source(source, Options(), output.progress)
    output.notes += analysis.summary["notes"][len(source.notes) :]
    vitals = sorted([*_rates(analysis), *_pressures(analysis, source, output.notes)])
    if not vitals:
        raise InputError("it has no trusted vitals to put in a bundle; wbs analyze shows why")
    subject = f"Patient/{patient}" if patient else uuid.uuid4().urn

    def entry(vital: _Vital) -> Resource:
        # By way of UTC, since the clocks may change during the recording.
        first, last = ((start.astimezone(UTC) + timedelta(seconds=s)).astimezone(start.tzinfo) for s in vital[:2])
        resource = vital_sign(vital.sign, vital.values, subject, first, last if vital.end > vital.start else None)
        return _entry(resource | {"method": {"text": vital.method}}, uuid.uuid4().urn)

    entries = chain([] if patient else [_entry({"resourceType": "Patient"}, subject)], map(entry, vitals))
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.write('{"resourceType": "Bundle", "type": "transaction", "entry": [\n')
        file.writelines(",\n" * (i > 0) + json.dumps(found) for i, found in enumerate(entries))
        file.write("\n]}\n")
    held = ", ".join(dict.fromkeys(vital.sign.text for vital in vitals))
    output.notes.append(f"The bundle holds trusted vitals ({held}), and no waveforms, other readings or events.")


def _entry(resource: Resource, url: str) -> Resource:
    return {"fullUrl": url, "resource": resource, "request": {"method": "POST", "url": resource["resourceType"]}}


def _rates(analysis: Analysis) -> Iterator[_Vital]:
    """For each period, our own measure of a sign if it is trusted, or else the device's."""
    summary, tables = analysis.summary, analysis.tables
    for sign, overall, name, column in (
        (HEART_RATE, summary.get("heart_rate"), "heart_rate", "bpm"),
        (SPO2, summary.get("spo2", {}).get("mean"), "spo2", "percent"),
        (BREATHING, summary.get("breathing", {}).get("per_min"), "respiration", "per_min"),
    ):
        own = dict(_from_windows(sign, tables[name], column)) if overall is not None and name in tables else {}
        yield from own.values()
        if (readings := tables.get(f"readings_{name}")) is not None:
            low, high = _HEART_RATES if sign is HEART_RATE else (0, 100.5)
            known = readings[(readings["value"] >= low) & (readings["value"] <= high)]
            known = known[~np.isin(known["time"] // _PERIOD, list(own))]
            for _, rows in _by_period(known, known["time"]):
                method = "The device's reading" if len(rows) == 1 else "Mean of the device's readings"
                yield _Vital(rows["time"].min(), rows["time"].max(), sign, (float(rows["value"].mean()),), method)


def _from_windows(sign: Sign, windows: Table, column: str) -> Iterator[tuple[float, _Vital]]:
    """The mean of each period in which at least half of the windows are trusted."""
    for period, rows in _by_period(windows, (windows["start"] + windows["end"]) / 2):
        trusted = rows[(rows["quality"] >= TRUSTED) & np.isfinite(rows[column])]
        if 2 * len(trusted) >= len(rows):
            mean = float(trusted[column].mean())
            yield period, _Vital(trusted["start"].min(), trusted["end"].max(), sign, (mean,), "Mean, from the waveform")


def _by_period(table: Table, times: Floats) -> Iterator[tuple[float, Table]]:
    """The number and the rows of each period that has any."""
    order = np.argsort(times, kind="stable")
    periods, firsts = np.unique(times[order] // _PERIOD, return_index=True)
    return zip(periods, np.split(table[order], firsts)[1:], strict=True)


def _pressures(analysis: Analysis, source: Source, notes: list[str]) -> Iterator[_Vital]:
    """Every plausible reading in the file, and ours from a cuff's raw pressure if it has none of its own."""
    systolic, diastolic = ([s for s in source.readings if s.kind is kind] for kind in (Kind.SBP, Kind.DBP))
    left_out = sum(len(signal.values) for signal in systolic)
    for pair in zip(systolic, diastolic, strict=False):
        if np.array_equal(times_of(pair[0]), times_of(pair[1])):
            table = readings_table(Recording(pair), AmbulatoryOptions())
            method = "Cuffless estimate" if "cuffless" in pair[0].name.lower() else "As recorded in the file"
            for time, *values in table[table["used"]][["time", "systolic", "diastolic"]].tolist():
                left_out -= 1
                yield _Vital(time, time, PRESSURE, tuple(values), method)
    if left_out:
        notes.append(f"Pressure readings left out as failed, unpaired or implausible: {left_out:,}.")
    if not systolic and (cuff := analysis.tables.get("cuff")) is not None:
        for start, end, *values in cuff[cuff["quality"] >= TRUSTED][["start", "end", "systolic", "diastolic"]].tolist():
            yield _Vital(start, end, PRESSURE, tuple(values), "Oscillometric cuff")
