"""Transit times beside NeuroKit2's peak finding alone, on one thread: python -m benchmarks.transit_speed."""

import neurokit2
import numpy as np

from benchmarks.timing import best_seconds, print_speeds
from evaluation.synthetic.wearer import simulate
from wbs import bp

FS = 500


def main() -> None:
    wearer = simulate(600, FS)
    three = np.column_stack([wearer.ir, wearer.red, wearer.ppg])
    seconds = best_seconds(
        {
            "NeuroKit2, peaks of the ECG and one PPG": lambda: (
                neurokit2.ecg_findpeaks(neurokit2.ecg_clean(wearer.ecg, FS), FS),
                neurokit2.ppg_findpeaks(neurokit2.ppg_clean(wearer.ppg, FS), FS),
            ),
            "wbs, ECG and one PPG": lambda: bp.transit_times(wearer.ecg, wearer.ppg, FS),
            "wbs, ECG, SCG and three PPGs": lambda: bp.transit_times(wearer.ecg, three, FS, scg=wearer.scg),
        }
    )
    print_speeds(seconds, len(three))


if __name__ == "__main__":
    main()
