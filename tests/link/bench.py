"""The core's node on a board without sensors, and a host to talk to it."""

import ctypes
import itertools
import subprocess
from pathlib import Path

import numpy as np

from tests.support.tools import require
from wbs import link

CORE = Path(__file__).parents[2] / "firmware_shared"
DEVICE = 7
LIVE, STORE, REPORT, ALARM = range(4)
TEARS = ("nothing", "half", "noise", "all")
FAST = 1 << 30  # bytes a poll


def node_sources():
    """One unit that includes the node's sources, and those of the stages that check its settings."""
    patterns = ["link/*.cpp", "device/node*.cpp", "device/memory.cpp", "bp/cuffless.cpp", "ppg/spo2_curve.cpp"]
    patterns += ["care/*_schedule.cpp", "care/zones.cpp", "care/alarm.cpp", "dsp/math.cpp"]
    return "".join(f'#include "{path}"\n' for pattern in patterns for path in sorted((CORE / "src").glob(pattern)))


def build(folder):
    code = node_sources() + f'#include "{Path(__file__).with_suffix(".cpp")}"\n'
    flags = "-std=c++17 -shared -fPIC -Wl,-Bsymbolic -D_GLIBCXX_ASSERTIONS"
    command = [require("g++", "g++"), *flags.split(), f"-I{CORE / 'include'}", "-xc++", "-", "-o", folder / "bench.so"]
    subprocess.run(command, input=code, text=True, check=True)
    return ctypes.CDLL(str(folder / "bench.so"))


def number_of(frame):
    """What `Bench.result` put in it."""
    return int(frame.message.value if isinstance(frame.message, link.Alarm) else frame.message.heart_rate)


def only(cls, frames):
    return [frame for frame in frames if isinstance(frame.message, cls)]


def results(frames):
    return only(link.Vitals | link.Alarm, frames)


class Bench:
    def __init__(self, library, page_size=1024, pages=16):
        self._library, self._size = library, page_size * pages
        library.bench_new.restype = ctypes.c_void_p
        self._bench = ctypes.c_void_p(library.bench_new(page_size, pages))
        self._sequences = itertools.count()
        self._buffer = ctypes.create_string_buffer(1 << 16)
        self.decoder = link.Decoder()
        self.samples = []
        self.bytes_sent = 0

    def __del__(self):
        self.call("delete")

    def call(self, name, *arguments, returns=ctypes.c_int64):
        function = getattr(self._library, f"bench_{name}")
        function.restype = returns
        return function(self._bench, *(ctypes.c_int64(a) if isinstance(a, int) else a for a in arguments))

    def boot(self):
        return self.call("boot")

    def result(self, number, delivery):
        self.call("result", number, delivery)

    @property
    def flash(self):
        return np.ctypeslib.as_array(self.call("flash", returns=ctypes.POINTER(ctypes.c_uint8)), (self._size,))

    @property
    def shown(self):
        return self.call("shown", returns=ctypes.c_char_p).decode().splitlines()

    def run(self, polls=30, *, give=b"", speed=FAST, counts=None):
        """The frames that the node has sent by the end of these polls, which are 4 ms apart."""
        self.call("give", give, len(give))
        if counts is not None:
            polls, counts = len(counts), np.ascontiguousarray(counts, dtype=np.int32).ctypes
        self.call("run", polls, speed, counts)
        sent = b""
        while count := self.call("take", self._buffer, len(self._buffer)):
            sent += ctypes.string_at(self._buffer, count)
        self.bytes_sent += len(sent)
        batch = self.decoder.push(sent)
        self.samples += batch.samples
        return batch.frames

    def after(self, seconds):
        self.call("skip", 1000 * seconds)
        return self.run()

    def command(self, message, sequence=None):
        sequence = next(self._sequences) if sequence is None else sequence
        return self.run(give=link.encode(message, source=99, sequence=sequence))

    def answer(self, message, sequence=None):
        (frame,) = only(link.Answer, self.command(message, sequence))
        return frame.message

    def settings(self):
        return only(link.CurrentSettings, self.command(link.GetSettings()))[0].message

    def status(self):
        return only(link.DeviceStatus, self.after(5))[-1].message

    def download(self):
        """Every stored frame that comes, each acknowledged."""
        found, frames = [], self.command(link.Download())
        while stored := [frame for frame in frames if frame.stored]:
            found += stored
            frames = self.run(give=b"".join(frame.acknowledgment() for frame in stored))
        return found
