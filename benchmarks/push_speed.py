"""What a stream costs when it is fed one sample at a time: python -m benchmarks.push_speed."""

from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.timing import Aim, best_seconds, conclude
from wbs import bp, dsp, ecg, motion, ppg
from wbs.sim import Wearer

FS = 250
PUSHES = 5000
WITH_AN_AIM = ("ecg.BeatDetector", "ppg.PulseDetector")

# How each is made, and the sensors that it takes.
STREAMS: dict[str, tuple[Callable[[], Any], str]] = {
    "ecg.BeatDetector": (lambda: ecg.BeatDetector(FS), "ecg"),
    "ppg.PulseDetector": (lambda: ppg.PulseDetector(FS), "ir"),
    "ecg.Delineator": (lambda: ecg.Delineator(FS), "ecg"),
    "ppg.Oximeter": (lambda: ppg.Oximeter(FS), "red ir"),
    "ppg.HeartRateTracker": (lambda: ppg.HeartRateTracker(FS), "ir acc"),
    "ppg.RespirationMeter": (lambda: ppg.RespirationMeter(FS), "ir"),
    "bp.TransitMeter": (lambda: bp.TransitMeter(FS), "ecg ir"),
    "motion.ActivityMeter": (lambda: motion.ActivityMeter(FS), "acc"),
    "motion.FallDetector": (lambda: motion.FallDetector(FS, site="wrist"), "acc"),
    "dsp.Filter": (lambda: dsp.Filter(FS, low=0.5, high=40), "ecg"),
    "dsp.Nlms": (lambda: dsp.Nlms(taps=8, mu=0.05), "ir acc"),
}


def feeding(make: Callable[[], Any], calls: list[tuple[Any, ...]]) -> Callable[[], None]:
    def feed() -> None:
        push = make().push
        for chunks in calls:
            push(*chunks)

    return feed


def main() -> None:
    worn = Wearer("rest", FS).step(PUSHES, "ecg", "red", "ir", "acc")
    rivals = {}
    for name, (make, sensors) in STREAMS.items():
        arrays = list(zip(*(np.split(worn[sensor], PUSHES) for sensor in sensors.split()), strict=True))
        rivals[f"{name}, array"] = feeding(make, arrays)
        rivals[f"{name}, list"] = feeding(make, [tuple(chunk.tolist() for chunk in call) for call in arrays])
    micros = {name: 1e6 * seconds / PUSHES for name, seconds in best_seconds(rivals, rounds=25).items()}
    for name, taken in micros.items():
        print(f"{taken:6.2f} us a push  {name}")
    conclude(*(Aim(f"us, {name}", taken, at_most=2) for name, taken in micros.items() if name.startswith(WITH_AN_AIM)))


if __name__ == "__main__":
    main()
