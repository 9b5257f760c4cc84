"""The ring's and the patch's firmware on a virtual wearer, as heard over the link. All of it is simulation."""

from collections.abc import Iterator

import numpy as np

from evaluation.accuracy import Figure
from evaluation.datasets import Array
from evaluation.rigs.listening import Heard
from wbs import link, sim
from wbs._core.generated.bp import CalibratedRange, CufflessEquation, CufflessProfile

_PTT_PER_MMHG = 0.015  # the share by which the wearer's transit time falls


def figures() -> Iterator[Figure]:
    yield from _ring()
    yield from _patch()


def calibration(ptt: float, sa: float) -> CufflessProfile:
    """For 120/80 at this timing, with the slopes of a simulated wearer whose pulse pressure stays as it is."""
    systolic, diastolic = (CufflessEquation(mmhg, -1 / _PTT_PER_MMHG) for mmhg in (120, 80))
    ranges = CalibratedRange(120, 120), CalibratedRange(80, 80)
    return CufflessProfile("ln_ptt", ptt, sa, systolic, diastolic, CufflessEquation(), *ranges)


def _scored(name: str, found: Array, truth: Array, *, share: float, error: float) -> Iterator[Figure]:
    yield Figure(f"{name}: read, %", 100 * np.isfinite(found).mean(), at_least=share)
    yield Figure(f"{name}: mean absolute error", np.nanmean(np.abs(found - truth)), at_most=error)


def _ring() -> Iterator[Figure]:
    for scenario, spo2_share, spo2_error in (("desaturation", 98, 0.2), ("office", 28, 1.0)):
        device = sim.VirtualDevice("ring", scenario)
        heard = Heard.of(device.run(device.wearer.scenario.seconds))
        times, bpm, spo2 = heard.columns(link.Vitals, "heart_rate", "spo2")
        truth = device.wearer.truth(times - 4)
        yield from _scored(f"simulated ring, {scenario}: bpm", bpm, truth["bpm"], share=95, error=1)
        yield from _scored(f"simulated ring, {scenario}: SpO2", spo2, truth["spo2"], share=spo2_share, error=spo2_error)


def _patch() -> Iterator[Figure]:
    device = sim.VirtualDevice("patch", sim.Scenario(300, (sim.Change(60, over=180, systolic=145, diastolic=105),)))
    _, ptt, sa = Heard.of(device.run(50)).columns(link.Vitals, "ptt", "sa")
    device.write(link.encode(link.SetSettings(cuffless=calibration(ptt.mean(), sa.mean()))))
    times, ptt, diastolic = Heard.of(device.run(250)).columns(link.Vitals, "ptt", "diastolic")
    truth = device.wearer.truth(times - 5)
    yield from _scored("simulated patch: PTT in ms", 1000 * ptt, 1000 * truth["ptt"], share=98, error=1)
    yield from _scored("simulated patch: diastolic mmHg", diastolic, truth["diastolic"], share=98, error=1.5)
