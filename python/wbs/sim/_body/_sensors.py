"""What each sensor sees over one stretch of samples. Nothing is computed until it is asked for."""

import zlib
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from wbs.sim._body import _ring, _waves
from wbs.sim._body._heart import BREATH_MMHG, Heart
from wbs.sim._body._timeline import ATRIAL, GOOD, LOOSE, LYING, OFF, VENTRICULAR, VENTRICULAR_TACHYCARDIA, Timeline
from wbs.sim._body._waves import Floats, Table

_REACH = 3.0  # s; no beat or fall is felt from further away
_QRS_WIDTH, _T_HEIGHT, _P_HEIGHT = 0.09, 0.3, 0.12  # s, mV, mV
_WIDE_BEAT = (-1.5, 0.24, -0.35)  # a ventricular beat's size, width and T wave
_USUAL_PULSE_PRESSURE = 40.0  # mmHg, at which the pulse in the skin has height 1
_ARREST_MMHG, _DRAIN_SECONDS = 15.0, 5.0  # where the pressure settles without a heartbeat, and how quickly
_HAND_G = np.array([0.25, 0.1, 0.1])  # RMS on each axis for a motion of 1
_TRUNK_SHARE = np.array([0.15, 0.15, 1.0])  # of the hand's acceleration; the bounce is along z
_CHEST_LEVELS = np.array([150e3, 110e3, 80e3])  # counts
_CHEST_PERFUSION = np.array([0.006, 0.004, 0.0025])
_LIGHT_NOISE = 1e-4  # of the light
_PULSE_SEEN = np.array([1.0, 0.02, 0.0])  # by contact: good, loose, off
_LIGHT_RETURNED = np.array([1.0, 0.5, 0.01])
_AMBIENT_LET_IN = np.array([1.0, 10.0, 40.0])
_FLICKER = 0.3  # of the ambient light
_MAINS_ERROR = 1.0004  # the grid and the device's clock never quite agree


def generator(seed: int, purpose: str, number: int = 0) -> np.random.Generator:
    """Random numbers of its own for each purpose, so that no sensor depends on which others are read."""
    return np.random.default_rng([zlib.crc32(purpose.encode()), number, seed])


def ambient_light(timeline: Timeline, mains_hz: float, t: Floats) -> Floats:
    """Counts with the LEDs off. Lamps flicker at twice the mains frequency."""
    steady = _waves.AMBIENT_LEVEL * timeline["ambient"](t) * _AMBIENT_LET_IN[timeline.contact(t)]
    return np.asarray(steady * (1 + _FLICKER * np.cos(4 * np.pi * mains_hz * _MAINS_ERROR * t)))


class Stretch:
    """The samples at times `t`, which are a wearer's stretch of this `number`."""

    def __init__(self, timeline: Timeline, heart: Heart, t: Floats, seed: int, number: int) -> None:
        self._timeline, self._heart, self.t, self._seed, self._number = timeline, heart, t, seed, number

    @cached_property
    def beats(self) -> Table:
        """With some to spare on either side."""
        return self._heart.around(self.t[0] - _REACH, self.t[-1] + _REACH)

    @cached_property
    def ecg(self) -> Floats:
        """mV."""
        beats, t, rhythm = self.beats, self.t, self._timeline.rhythm(self.t)
        rhythms = self._timeline.rhythm(beats["time"])
        is_wide = rhythms == VENTRICULAR_TACHYCARDIA
        p_heights = _P_HEIGHT * ((rhythms != ATRIAL) & ~is_wide)
        sizes, widths, t_heights = np.where(is_wide[:, None], _WIDE_BEAT, (1, _QRS_WIDTH, _T_HEIGHT)).T
        ecg = self._overlaid(
            beats["time"],
            lambda since, gap, i: sizes[i] * _waves.heartbeat(since, gap, widths[i], t_heights[i], p_heights[i]),
        )
        for kind, height, hz in ((ATRIAL, 0.04, 6.5), (VENTRICULAR, 0.4, 5.0)):
            ecg[rhythm == kind] += _waves.fibrillation(t[rhythm == kind], height, hz)
        ecg += 0.05 * self._breath + 0.2 * self._trunk.sum(axis=1)
        contact = np.maximum(self.contact, self._timeline.electrodes(t))
        hiss = self._noise("ecg")
        return np.select([contact == GOOD, contact == LOOSE], [ecg + 0.01 * hiss, 0.1 * ecg + 0.5 * hiss], 0.0)

    @cached_property
    def scg(self) -> Floats:
        """g, front to back."""
        beats = self.beats
        heart = self._overlaid(beats["aortic_opening"], lambda t, gap, i: beats["sa"][i] * _waves.vibration(t, gap))
        body = heart + 0.005 * self._breath + 0.2 * self._trunk.sum(axis=1)
        return np.asarray(_PULSE_SEEN[self.contact] * body + 0.0004 * self._noise("scg"))

    @cached_property
    def red(self) -> Floats:
        """Counts for a unit of LED drive, like the other light."""
        steady, depth = self._main_optics
        ratio = _waves.red_ratio(self._timeline["spo2"](self.t))
        return _waves.RED_LEVEL * self._light("red", steady - depth * ratio * self._finger_blood)

    @cached_property
    def ir(self) -> Floats:
        """Infrared, at the same photodiode as red."""
        steady, depth = self._main_optics
        return _waves.IR_LEVEL * self._light("ir", steady - depth * self._finger_blood)

    @cached_property
    def reference(self) -> Floats:
        """The ring's second photodiode."""
        steady, depth = _ring.optics(_ring.REFERENCE, self._hand)
        return _waves.REFERENCE_LEVEL * self._light("reference", steady - depth * self._finger_blood)

    @cached_property
    def chest(self) -> Floats:
        """(n, 3): the patch's photodiodes, each over less blood than the last."""
        blood, artifact = self._blood(self.beats["chest_foot"]), 0.01 * self._trunk.sum(axis=1)
        lights = [self._light(f"chest {i}", artifact - depth * blood) for i, depth in enumerate(_CHEST_PERFUSION)]
        return np.asarray(_CHEST_LEVELS * np.column_stack(lights))

    @cached_property
    def acc(self) -> Floats:
        """(n, 3) in g with gravity, at the hand or wrist."""
        return self._gravity + self._hand + 0.004 * self._noise("acc", 3)

    @cached_property
    def trunk_acc(self) -> Floats:
        """Likewise at the chest or belt."""
        return self._gravity + self._trunk + 0.004 * self._noise("trunk", 3)

    @cached_property
    def temperature(self) -> Floats:
        """Degrees Celsius."""
        return self._timeline.sensed_temperature(self.t) + 0.01 * self._noise("temperature")

    @cached_property
    def arterial(self) -> Floats:
        """mmHg in the upper arm, which the pulse reaches when it reaches the chest's skin."""
        beats, timeline = self.beats, self._timeline
        beat, since, gap = self._latest(beats["chest_foot"])
        wave = _waves.pressure(since, gap, timeline["bpm"](beats["time"])[beat])
        floor = timeline["diastolic"](self.t) + BREATH_MMHG * self._breath
        filled = np.exp(-np.maximum(since - gap, 0) / _DRAIN_SECONDS)
        height = (beats["systolic"] - beats["diastolic"])[beat]
        return np.asarray(_ARREST_MMHG + filled * (floor - _ARREST_MMHG) + height * wave)

    @cached_property
    def cuff_disturbance(self) -> Floats:
        """What the arm's muscles add to an inflated cuff, in mmHg."""
        return np.asarray(8 * self._hand[:, 0])

    @cached_property
    def cuff_noise(self) -> Floats:
        """mmHg."""
        return 0.02 * self._noise("cuff")

    @cached_property
    def cuff_coupling(self) -> Floats:
        """The share of the artery's pulse that the cuff feels."""
        return _PULSE_SEEN[self.contact]

    @cached_property
    def contact(self) -> NDArray[np.int64]:
        """GOOD, LOOSE or OFF."""
        return self._timeline.contact(self.t)

    @cached_property
    def _breath(self) -> Floats:
        return self._timeline.breath(self.t)

    @cached_property
    def _hand(self) -> Floats:
        """The hand's acceleration without gravity. A device that is off lies still."""
        t, timeline = self.t, self._timeline
        acc = np.zeros((len(t), 3))
        if (motion := timeline["motion"](t)).any():
            random = generator(self._seed, "fidget")
            acc += motion[:, None] * _HAND_G * np.column_stack([_waves.fidget(t, random) for _ in range(3)])
        if (bounce := timeline["bounce"](t)).any():
            acc[:, ::2] += bounce[:, None] * np.column_stack(_waves.stride(timeline["cadence"].cycles(t)))
        return np.asarray(acc * (self.contact != OFF)[:, None])

    @cached_property
    def _trunk(self) -> Floats:
        return np.asarray(self._hand * _TRUNK_SHARE)

    @cached_property
    def _gravity(self) -> Floats:
        """Along z when upright and along x when lying, with the drop and the impact of any fall."""
        t = self.t
        tilt, size = self._timeline["tilt"](t), np.ones(len(t))
        for at, peak in self._timeline.falls:
            if t[0] - _REACH < at < t[-1] + _REACH:
                near = np.abs(t - at) < _REACH
                fallen, shaken = _waves.topple(t[near] - at, peak)
                size[near] += shaken - 1
                tilt[near] += (LYING - tilt[near]) * fallen * (t[near] <= at)
        angle = np.radians(tilt)
        worn = size[:, None] * np.column_stack([np.sin(angle), np.zeros(len(t)), np.cos(angle)])
        return np.where((self.contact == OFF)[:, None], [0.0, 0.0, 1.0], worn)

    @cached_property
    def _main_optics(self) -> tuple[Floats, Floats]:
        return _ring.optics(_ring.MAIN, self._hand)

    @cached_property
    def _finger_blood(self) -> Floats:
        return self._blood(self.beats["finger_foot"])

    def _blood(self, feet: Floats) -> Floats:
        beat, since, gap = self._latest(feet)
        height = (self.beats["systolic"] - self.beats["diastolic"]) / _USUAL_PULSE_PRESSURE
        return np.asarray(height[beat] * _waves.pulse(since, gap) + 0.1 * self._breath)

    def _light(self, name: str, log_change: Floats) -> Floats:
        """A share of the resting light. A loose sensor rattles over the skin and hardly sees into it."""
        log_change = _PULSE_SEEN[self.contact] * log_change + _LIGHT_NOISE * self._noise(name)
        if (loose := self.contact == LOOSE).any():
            log_change[loose] += 0.02 * _waves.fidget(self.t[loose], generator(self._seed, "rattle"))
        return np.asarray(_LIGHT_RETURNED[self.contact] * np.exp(log_change))

    def _latest(self, feet: Floats) -> tuple[NDArray[np.intp], Floats, Floats]:
        """For each sample: the last pulse to have begun, the time since, and how long that pulse lasts."""
        onsets = np.maximum.accumulate(feet - _waves.FOOT)
        beat = onsets.searchsorted(self.t, "right") - 1
        return beat, self.t - onsets[beat], np.clip(np.diff(onsets), 1.1 * _waves.RISE, _REACH)[beat]

    def _overlaid(self, times: Floats, wave: Callable[[Floats, Floats, NDArray[np.intp]], Floats]) -> Floats:
        """The waves of the beats before and after each sample, given the time from each and the interval before it."""
        after = times.searchsorted(self.t)
        gaps = np.fmin(self.beats["interval"], _REACH)
        return wave(self.t - times[after - 1], gaps[after - 1], after - 1) + wave(
            self.t - times[after], gaps[after], after
        )

    def _noise(self, name: str, *columns: int) -> Floats:
        return generator(self._seed, name, self._number).standard_normal((len(self.t), *columns))
