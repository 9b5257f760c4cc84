"""Speed of heart rate in motion: python -m benchmarks.heart_rate_speed."""

import neurokit2
import numpy as np

import wbs
from benchmarks.synthetic.wearer import simulate
from benchmarks.timing import best_seconds

SECONDS, FS = 1800, 125


def main() -> None:
    wearer = simulate(SECONDS, FS, bpm=140, motion=2)
    ppg = np.column_stack([wearer.red, wearer.ir])
    noise = np.random.default_rng(0).normal(size=(len(ppg), 7))
    rivals = {
        "wbs, 1 PPG": lambda: wbs.ppg.heart_rate(wearer.ir, FS),
        "wbs, 2 PPG and 3 axes": lambda: wbs.ppg.heart_rate(ppg, FS, motion=wearer.acc),
        "wbs, 4 PPG and 3 axes of noise": lambda: wbs.ppg.heart_rate(noise[:, :4], FS, motion=noise[:, 4:]),
        "NeuroKit2, 1 PPG (pulse peaks; ignores motion)": lambda: neurokit2.ppg_rate(
            neurokit2.ppg_findpeaks(neurokit2.ppg_clean(-wearer.ir, FS), FS)["PPG_Peaks"], sampling_rate=FS
        ),
    }
    for name, seconds in best_seconds(rivals).items():
        print(f"{SECONDS / seconds:9,.0f} times real time  {name}")


if __name__ == "__main__":
    main()
