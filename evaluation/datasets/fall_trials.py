"""Trials of acted falls and of everyday activity."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from evaluation.datasets import Array, folder, load, stack
from wbs.motion._falls import Site

ACTED = ("sisfall", "weda_fall", "umafall", "fallalld")
EVERYDAY = ("wisdm_watch", "hapt")


@dataclass(frozen=True, eq=False)
class Trial:
    """One recorded movement."""

    dataset: str
    subject: str
    site: Site
    label: str
    is_fall: bool
    recovers: bool  # the wearer was to get up again
    acc: Array
    fs: float


def trials(dataset: str) -> Iterator[Trial]:
    """Each trial cut out. A hapt recording is continuous and stays whole, with the handling of the sensor in it."""
    rows = csv.DictReader((folder(dataset) / "labels.csv").read_text().splitlines())
    for record, group in groupby(rows, lambda row: row["record"]):
        signals, fs = load(folder(dataset) / record)
        acc = stack(signals, "ACC")
        for row in group:
            if dataset == "hapt":
                yield Trial(dataset, row["subject"], "trunk", "everyday", False, False, acc, fs)
                break
            if row.get("suspect_scale") != "1":
                site: Site = "wrist" if row["site"] == "wrist" else "trunk"
                part = acc[round(float(row["start_s"]) * fs) : round(float(row["end_s"]) * fs)]
                is_fall, recovers = row.get("is_fall") == "1", row.get("recovers") == "1"
                yield Trial(dataset, row["subject"], site, row["label"], is_fall, recovers, part, fs)
