"""Folders of recordings, and traps for the workers that open them (see tests/cohort/traps)."""

import csv
import os
from pathlib import Path

from evaluation.synthetic.wearer import simulate
from tests.support.recordings import write_csv


def add_wearers(folder, **rates):
    """A recording for each name, at that heart rate. Each is shorter than the one before."""
    folder.mkdir(parents=True, exist_ok=True)
    for number, (name, bpm) in enumerate(rates.items()):
        write_csv(folder / f"{name}.csv", 125, ecg=simulate(40 - 2 * number, 125, bpm=bpm).ecg)
    return folder


def set_trap(file, action):
    file.with_name(f".{file.name}.trap").write_text(action)


def hang_at(file):
    """A pipe that opens when a worker reaches the file, and ends when that worker does."""
    set_trap(file, "hang")
    os.mkfifo(pipe := file.with_name(f".{file.name}.pipe"))
    return pipe


def table(out="study-wbs"):
    with Path(out, "cohort.csv").open(encoding="utf-8") as file:
        return {row["recording"]: row for row in csv.DictReader(file)}


def statuses(out="study-wbs"):
    return {name: row["status"] for name, row in table(out).items()}
