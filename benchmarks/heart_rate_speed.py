"""Heart rate in motion, from 2 PPG channels and 3 axes, on one thread: python -m benchmarks.heart_rate_speed."""

import neurokit2
import numpy as np

from benchmarks._bad_signal import CLEAN, time_stage
from benchmarks.timing import Aim, conclude
from evaluation.synthetic.wearer import simulate
from wbs import ppg

SECONDS, FS = 1800, 125


def main() -> None:
    wearer = simulate(SECONDS, FS, bpm=140, motion=2)
    signals = np.column_stack([wearer.red, wearer.ir, wearer.acc])
    others = {
        "NeuroKit2, 1 PPG (pulse peaks; ignores motion)": lambda: neurokit2.ppg_rate(
            neurokit2.ppg_findpeaks(neurokit2.ppg_clean(-wearer.ir, FS), FS)["PPG_Peaks"], sampling_rate=FS
        ),
        "wbs, 1 PPG and no motion sensor": lambda: ppg.heart_rate(wearer.ir, FS),
    }
    seconds, on_bad = time_stage("heart_rate", lambda x: ppg.heart_rate(x[:, :2], FS, motion=x[:, 2:]), signals, others)
    for name, taken in seconds.items():
        print(f"{SECONDS / taken:12,.0f} times real time  {name}")
    conclude(Aim("heart_rate: times real time", SECONDS / seconds[CLEAN], at_least=5000), on_bad)


if __name__ == "__main__":
    main()
