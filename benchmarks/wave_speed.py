"""Delineation beside NeuroKit2 and on bad signal, on one thread: python -m benchmarks.wave_speed."""

import neurokit2

from benchmarks._bad_signal import CLEAN, time_stage
from benchmarks._ecg_inputs import FS, long_lead
from benchmarks.timing import Aim, best_seconds, conclude, print_speeds
from evaluation.datasets import Array
from wbs import ecg


def peer(lead: Array) -> object:
    _, found = neurokit2.ecg_peaks(lead, FS)
    return neurokit2.ecg_delineate(lead, found["ECG_R_Peaks"], FS)


def main() -> None:
    lead = long_lead()
    # NeuroKit2 would take minutes over all of it. It gets its filtering for free.
    short = lead[: 300 * FS]
    cleaned = neurokit2.ecg_clean(short, FS)
    beside = best_seconds({"NeuroKit2": lambda: peer(cleaned), CLEAN: lambda: ecg.delineate(short, FS)}, rounds=3)
    print("Five minutes")
    print_speeds(beside, len(short))

    seconds, on_bad = time_stage("delineate", lambda x: ecg.delineate(x, FS), lead, {})
    print("Four hours")
    print_speeds(seconds, len(lead))
    conclude(Aim("times as fast as NeuroKit2", beside["NeuroKit2"] / beside[CLEAN], at_least=100), on_bad)


if __name__ == "__main__":
    main()
