"""Pulses beside NeuroKit2, then breathing and SpO2, on one thread: python -m benchmarks.pulse_speed."""

import neurokit2
import numpy as np

from benchmarks._bad_signal import CLEAN, time_stage
from benchmarks.timing import Aim, conclude, print_speeds
from evaluation import datasets
from wbs import ppg

FS = 300


def main() -> None:
    wave = np.concatenate([datasets.load(record)[0]["PPG"] for record in datasets.records("capnobase")[:10]])
    light = np.asfortranarray(np.exp(-np.outer(wave / np.ptp(wave), [0.01, 0.02])))  # red and infrared
    peer = {"NeuroKit2": lambda: neurokit2.ppg_findpeaks(neurokit2.ppg_clean(wave, FS), FS)}
    timed = {
        "detect_pulses": time_stage("detect_pulses", lambda x: ppg.detect_pulses(x, FS), wave, peer),
        "respiration_rate": time_stage("respiration_rate", lambda x: ppg.respiration_rate(x, FS), wave, {}),
        "spo2": time_stage("spo2", lambda x: ppg.spo2(x[:, 0], x[:, 1], FS), light, {}),
    }
    for name, (seconds, _) in timed.items():
        print(name)
        print_speeds(seconds, len(wave))
    pulses, _ = timed["detect_pulses"]
    lead = Aim("detect_pulses: times as fast as NeuroKit2", pulses["NeuroKit2"] / pulses[CLEAN], at_least=20)
    conclude(lead, *(aim for _, aim in timed.values()))


if __name__ == "__main__":
    main()
