"""NLMS beside CMSIS-DSP, and filters beside SciPy, on one thread: python -m benchmarks.dsp_speed."""

import cmsisdsp
import numpy as np
from numpy.typing import NDArray
from scipy import signal

from benchmarks.timing import Aim, best_seconds, conclude, print_speeds, reading
from wbs import dsp

SAMPLES = 500_000
TAPS, MU = 32, 0.05
FS, LEADS = 500, 12


def cmsis_nlms(heard: NDArray[np.float32], reference: NDArray[np.float32]) -> None:
    state = cmsisdsp.arm_lms_norm_instance_f32()
    weights, history = np.zeros(TAPS, np.float32), np.zeros(TAPS - 1 + len(reference), np.float32)
    cmsisdsp.arm_lms_norm_init_f32(state, TAPS, weights, history, MU)
    cmsisdsp.arm_lms_norm_f32(state, reference, heard, np.zeros_like(reference))


def nlms(noise: NDArray[np.float32]) -> list[Aim]:
    heard = np.roll(noise, 2)
    silenced = np.where(np.arange(len(noise)) < 1000, heard, 0)
    rivals = {
        "CMSIS-DSP": lambda: cmsis_nlms(heard, noise),
        "wbs": lambda: dsp.nlms(heard, noise, taps=TAPS, mu=MU),
        "wbs on a flat line": lambda: dsp.nlms(silenced, noise, taps=TAPS, mu=MU),
    }
    seconds = best_seconds(rivals | reading(heard, noise), rounds=9)
    print(f"NLMS with {TAPS} taps")
    print_speeds(seconds, len(noise))
    return [
        Aim("NLMS, times as fast as CMSIS-DSP", seconds["CMSIS-DSP"] / seconds["wbs"], at_least=2),
        Aim("NLMS on a flat line, times as slow", seconds["wbs on a flat line"] / seconds["wbs"], at_most=2),
    ]


def filters(leads: NDArray[np.float32]) -> list[Aim]:
    one = leads[:, 0].copy()
    edges = [signal.butter(2, hz, kind, fs=FS, output="sos") for hz, kind in [(0.5, "high"), (40, "low")]]
    sections = np.vstack([*edges, signal.tf2sos(*signal.iirnotch(50, 30, FS))]).astype(np.float32)
    rivals = {
        "SciPy": lambda: signal.sosfilt(sections, leads, axis=0),
        "wbs": lambda: dsp.apply_filter(leads, FS, low=0.5, high=40, notch=50),
        "wbs on one lead": lambda: dsp.apply_filter(one, FS, low=0.5, high=40, notch=50),
    }
    seconds = best_seconds(rivals | reading(leads), rounds=9)
    print(f"A band-pass and a notch on {LEADS} leads")
    print_speeds(seconds, len(leads))
    return [
        Aim(f"filtering {LEADS} leads, times as slow as one", seconds["wbs"] / seconds["wbs on one lead"], at_most=5)
    ]


def main() -> None:
    noise = np.random.default_rng(0).standard_normal((SAMPLES, LEADS), np.float32)
    conclude(*nlms(noise[:, 0].copy()), *filters(noise))


if __name__ == "__main__":
    main()
