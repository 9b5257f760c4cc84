"""The firmware of a device, on a simulated board and a virtual wearer."""

import math
import operator
from typing import Literal

from wbs._base.errors import InputError
from wbs._core import device as core
from wbs._core.generated import devices as configs
from wbs._core.generated.link import DEVICE_KINDS
from wbs.sim._body._wearer import Source, Wearer
from wbs.sim._devices import DEVICES, Device
from wbs.sim._firmware._frames import coming_frames
from wbs.sim._firmware._trace import Trace

Urgency = Literal["none", "notice", "alarm"]

_URGENCIES: tuple[Urgency, ...] = ("none", "notice", "alarm")
_SENSORS = ("ecg", "scg", "red", "ir", "ambient", "acc", "cuff", "temperature", "battery")
_CUFF_STEP = 0.2  # s that are made at a time while the cuff is in use, since a change of pump or valve voids the rest
_LARGEST_ID = 0xFFFF_FFFF


class VirtualDevice:
    """A ring, patch, wrist unit or cuff, switched on at the wearer's present time.

    Args:
        kind: Which device.
        wearer: A `Wearer`, whose rate the device takes and which it moves through time; or a scenario for a new one.
        fs: A whole number of samples a second, for a new wearer. By default the device's usual rate.
        seed: For a new wearer.
        device_id: The device's pseudonym on the link.
    """

    def __init__(
        self,
        kind: Device,
        wearer: Wearer | Source = "rest",
        *,
        fs: float | None = None,
        seed: int = 0,
        device_id: int = 1,
    ) -> None:
        if kind not in DEVICES:
            raise InputError(f"there is no device {kind!r}; the devices are {', '.join(DEVICES)}")
        if not 1 <= operator.index(device_id) <= _LARGEST_ID:
            raise InputError(f"the id must be from 1 to {_LARGEST_ID}, not {device_id}")
        usual, self._sensors = DEVICES[kind]
        if not isinstance(wearer, Wearer):
            wearer = Wearer(wearer, usual if fs is None else fs, seed=seed)
        if fs is not None and fs != wearer.fs:
            raise InputError(f"the wearer is sampled at {wearer.fs:g} Hz, so the device cannot run at {fs:g} Hz")
        if wearer.fs % 1:
            raise InputError(f"a device takes a whole number of samples a second, not {wearer.fs:g}")
        self.kind, self.wearer, self._id = kind, wearer, device_id
        try:
            getattr(configs, f"{kind.title()}Config")(id=device_id, rate_hz=int(wearer.fs))
        except InputError as error:
            raise InputError(f"the {kind}'s {error}") from None
        self._rig = core.Rig(DEVICE_KINDS.index(kind), int(wearer.fs), device_id)
        self._held: dict[str, float] = {}
        self._brief = {"button": 0, "stalled": 0}  # the samples for which each is still 1
        self._spare = 0.0  # the part of a sample that has been asked for but not run
        self._trace: Trace | None = None

    @property
    def time(self) -> float:
        """The wearer's time in seconds, which goes on through reboots."""
        return self.wearer.time

    @property
    def display(self) -> str:
        """What the wearer was last shown."""
        return self._rig.shown[1].decode(errors="replace")

    @property
    def urgency(self) -> Urgency:
        """What a light or buzzer tells the wearer."""
        return _URGENCIES[self._rig.shown[0]]

    @property
    def pump(self) -> bool:
        """Whether the pump runs."""
        return self._rig.pump

    @property
    def valve(self) -> float:
        """How far the valve is open, from 0 to 1."""
        return self._rig.valve

    @property
    def powered(self) -> bool:
        """False from a power cut to the next reboot."""
        return self._rig.powered

    def run(self, seconds: float) -> bytes:
        """Let time pass, and return what the device has sent. Any division of the time gives the same bytes."""
        wanted = self._samples(seconds) + self._spare
        left = round(wanted)
        self._spare, sent = wanted - left, bytearray()
        while left > 0:
            count, part = self._advance(left)
            left -= count
            sent += part
        return bytes(sent)

    def write(self, data: bytes) -> None:
        """Queue bytes for the device, which reads them as it runs."""
        self._rig.write(bytes(memoryview(data)))

    def reboot(self) -> None:
        """Start again at once. Only what is in storage is kept."""
        self._trace = None
        self._rig.reboot()

    def cut_power(self, *, after_bytes: int | None = None) -> None:
        """Lose power until `reboot`: now, or in the middle of a byte once so many more are written to storage."""
        if after_bytes is not None and not 0 <= operator.index(after_bytes) < 1 << 32:
            raise InputError(f"after_bytes must be from 0 to 2^32 - 1, not {after_bytes}")
        self._rig.cut_power(-1 if after_bytes is None else after_bytes)

    def press_button(self, seconds: float = 0.5) -> None:
        """Hold the button down through the next seconds that are run."""
        self._brief["button"] = math.ceil(self._samples(seconds))

    def stall(self, seconds: float) -> None:
        """Have the processor miss its sample ticks through the next seconds that are run. Its clock goes on."""
        self._brief["stalled"] = math.ceil(self._samples(seconds))

    def hold(self, sensor: str, value: float | None) -> None:
        """Hold a sensor at one value, in the wearer's unit. NaN is a sensor that does not answer, and None mends it.

        The sensors are ecg, scg, red, ir, ambient, acc, cuff, temperature and battery (percent).
        """
        if sensor not in _SENSORS:
            raise InputError(f"there is no sensor {sensor!r}; the sensors are {', '.join(_SENSORS)}")
        if value is None:
            self._held.pop(sensor, None)
        else:
            self._held[sensor] = float(value)

    def _start_trace(self) -> Trace:
        """Reboot, and keep every input and output from here to the next reboot."""
        rig = self._rig
        trace = Trace(self.kind, int(self.wearer.fs), self._id, rig.gain, core.PAGE_SIZE, rig.storage)
        self.reboot()
        self._trace = trace
        return trace

    def _samples(self, seconds: float) -> float:
        if not 0 <= seconds < math.inf:
            raise InputError(f"seconds must be 0 or more, and finite, not {seconds:g}")
        return seconds * self.wearer.fs

    def _advance(self, most: int) -> tuple[int, bytes]:
        """Run some samples, up to the first that changes the pump or the valve."""
        if "cuff" in self._sensors:
            self.wearer.set_cuff(pump=self.pump, valve=self.valve)
            if self.pump or self.valve < 1:
                most = min(most, math.ceil(_CUFF_STEP * self.wearer.fs))
        frames = coming_frames(self.wearer, most, self._sensors)
        for name, value in self._held.items():
            frames[name] = value
        for name, left in self._brief.items():
            frames[name][:left] = 1
        count, sent, deliveries = self._rig.run(frames.view("<f4"))
        self.wearer.step(count)
        self._brief = {name: max(left - count, 0) for name, left in self._brief.items()}
        if trace := self._trace:
            trace.frames.append(frames[:count].copy())
            trace.deliveries += deliveries
            trace.sent += sent
            trace.digest = self._rig.digest
        return count, sent
