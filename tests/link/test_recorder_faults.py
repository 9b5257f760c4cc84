"""No acknowledged result is lost or doubled and no corrupt sample accepted, whatever is cut, garbled or killed."""

import errno
import itertools
import os
import random
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import suppress
from types import SimpleNamespace

import pytest

from evaluation.rigs.terminals import PATIENCE, simulated_port, wait_until
from tests.support.captures import CaptureReader, Received
from wbs import link
from wbs._core.generated.link import Acknowledge
from wbs.link import _connection, _recorder, _status
from wbs.link._capture import _writer as _capture_writer
from wbs.sim import VirtualDevice


class Witness(VirtualDevice):
    """A ring that is asked for a result every 2 s, and notes what it truly sent and which acknowledgments came."""

    def __init__(self):
        super().__init__("ring", fs=50)
        self.results, self.samples, self.acknowledged, self.pending = {}, {}, set(), None
        self.asking = True
        self._sent, self._heard, self._asked = link.Decoder(), link.Decoder(), 0

    def run(self, seconds):
        if self.asking and self.time >= self._asked + 2:
            self._asked = int(self.time)
            super().write(link.encode(link.Measure(), source=9, sequence=self._asked))
        sent = super().run(seconds)
        batch = self._sent.push(sent)
        self.samples.update(samples_of(batch))
        for frame in batch.frames:
            if frame.stored:  # no number is ever used for two results
                assert self.results.setdefault((frame.boot, frame.sequence), frame.body) == frame.body
                self.pending = None
            elif isinstance(frame.message, link.DeviceStatus):
                self.pending = frame.message.pending
        return sent

    def write(self, data):
        messages = [frame.message for frame in self._heard.push(data).frames]
        self.acknowledged |= {(m.boot, m.sequence) for m in messages if isinstance(m, Acknowledge)}
        super().write(data)

    def check(self, path):
        """Returns how many samples the capture holds."""
        acknowledged = set(self.acknowledged)
        batches = [entry.batch for entry in CaptureReader(path).read() if isinstance(entry, Received)]
        stored = [frame for batch in batches for frame in batch.frames if frame.stored]
        results = {(frame.boot, frame.sequence): frame.body for frame in stored}
        assert len(results) == len(stored), "a result is doubled"
        assert acknowledged <= results.keys(), "an acknowledged result is lost"
        assert results.items() <= self.results.items(), "a result is corrupt"
        samples = [sample for batch in batches for sample in samples_of(batch)]
        assert len(dict(samples)) == len(samples), "a sample is doubled"
        assert dict(samples).items() <= self.samples.items(), "a sample is corrupt"
        return len(samples)


def samples_of(batch):
    return [
        ((run.boot, index), row) for run in batch.samples for index, row in enumerate(run.counts.tolist(), run.first)
    ]


class Killed(BaseException):
    pass


class World:
    """The recorder's port, clock and disk, so that a seed fixes every fault and no real time passes."""

    name, fault, reconnections = "port", "", 0

    def __init__(self, monkeypatch, path, seed):
        self.device, self.path, self.random = Witness(), path, random.Random(seed)
        self.noise, self.now, self.durable, self.doom, self.full = 0, 0.0, 0, None, False
        self.unread = b""
        clock = SimpleNamespace(**vars(time))
        clock.monotonic, clock.sleep = lambda: self.now, self.sleep
        clock.time_ns = lambda: int((1.8e9 + self.now) * 1e9)
        for module in (_recorder, _connection, _status, _capture_writer):
            monkeypatch.setattr(module, "time", clock)
        monkeypatch.setattr(_connection, "Port", lambda *_: self)
        monkeypatch.setattr(_capture_writer, "_flush_to_disk", self.flush)
        self.start()

    def start(self):
        self.recorder = link.Recorder("port", self.path, warn=lambda _: None)

    def sleep(self, seconds):
        self.now += seconds
        self.unread += self.device.run(seconds)

    def read(self, _timeout):
        self.sleep(0.1)
        self.maybe_die()
        cut = self.random.randint(len(self.unread) // 2, len(self.unread))
        data, self.unread = self.unread[:cut], self.unread[cut:]
        return b"" if self.fault else self.damaged(data)

    def write(self, data):
        self.maybe_die()
        if not self.fault:
            self.device.write(self.damaged(data))
        self.maybe_die()

    def close(self):
        pass

    def flush(self, descriptor):
        self.maybe_die()
        if self.full:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        self.durable = os.fstat(descriptor).st_size
        self.maybe_die()

    def maybe_die(self):
        if self.doom is not None:
            self.doom -= 1
            if self.doom < 0:
                raise Killed

    def damaged(self, data):
        data = bytearray(data)
        for _ in range(self.noise if data else 0):
            at, count = self.random.randint(0, len(data)), self.random.choice((1, 1, 2, 30))
            data[at : at + self.random.choice((0, count))] = self.random.randbytes(
                self.random.choice((0, count, count))
            )
        return bytes(data)

    def run(self, most=2.0):
        self.recorder.run(self.random.uniform(0.1, most))

    def garbling(self):
        self.noise = self.random.randint(1, 3)
        self.run()
        self.noise = 0

    def unplug(self):
        self.fault = "unplugged"
        self.run()
        self.fault = ""
        self.reconnections += 1

    def device_power_cut(self):
        self.device.cut_power(after_bytes=self.random.choice((None, self.random.randrange(200))))
        self.run()
        self.device.reboot()

    def kill(self, *, power_cut=False):
        self.doom = self.random.randrange(40)
        with pytest.raises(Killed):
            self.recorder.run(60)
        self.doom = None
        self.recorder._writer._file.close()
        self.restart(power_cut)

    def host_power_cut(self):
        self.kill(power_cut=True)

    def full_disk(self):
        self.full = True
        with pytest.raises(OSError, match="disk is full"), self.recorder:
            self.recorder.run(60)
        self.full = False
        self.restart(power_cut=True)

    def restart(self, power_cut):
        """A power cut leaves any part of what was not synced, and perhaps rubbish after it."""
        if power_cut:
            with self.path.open("r+b") as file:
                file.truncate(file.seek(self.random.randint(self.durable, self.path.stat().st_size)))
                file.write(self.random.choice((b"", bytes(100), self.random.randbytes(100))))
        self.sleep(self.random.uniform(0, 2))
        self.unread = b""
        self.start()


def suffer(world, count):
    faults = Counter()
    for _ in range(count):
        kinds = ("garbling", "unplug", "kill", "host_power_cut", "full_disk", "device_power_cut")
        fault = world.random.choices(kinds, (6, 4, 4, 6, 2, 1))[0]
        getattr(world, fault)()
        faults[fault] += 1
        world.run()
    return faults


def test_300_seeded_faults_lose_nothing(monkeypatch, tmp_path):
    world = World(monkeypatch, tmp_path / "run.wbs", seed=1)
    faults, device = suffer(world, 300), world.device
    device.asking = False
    with world.recorder:
        world.recorder.run(40)
    assert len(faults) == 6
    assert min(faults.values()) >= 8
    assert device.check(world.path) > len(device.samples) / 2
    assert device.pending == 0
    assert device.acknowledged == device.results.keys()
    assert len(device.results) > 200


def test_those_faults_catch_an_acknowledgment_before_the_sync(monkeypatch, tmp_path):
    commit = link.Recorder._commit

    def hasty(recorder):
        recorder._link.acknowledge(*recorder._unacknowledged)
        commit(recorder)

    monkeypatch.setattr(link.Recorder, "_commit", hasty)
    world = World(monkeypatch, tmp_path / "run.wbs", seed=1)
    with pytest.raises(AssertionError, match="acknowledged result is lost"):  # noqa: PT012
        try:
            for _ in range(10):
                suffer(world, 20)
                world.device.check(world.path)
        finally:
            world.recorder.close()


def test_samples_are_synced_within_a_second(monkeypatch, tmp_path):
    world, synced = World(monkeypatch, tmp_path / "run.wbs", seed=1), [0]
    monkeypatch.setattr(_capture_writer, "_flush_to_disk", lambda _: synced.append(world.now))
    world.device.asking = False
    with world.recorder:
        world.recorder.run(10)
    assert max(later - earlier for earlier, later in itertools.pairwise(synced)) <= 1


def test_the_command_loses_nothing_to_kill_9_or_a_full_disk(tmp_path):
    device, path, chance = Witness(), tmp_path / "run.wbs", random.Random(2)

    def more_results(count):
        wanted = len(device.acknowledged) + count
        wait_until(lambda: len(device.acknowledged) >= wanted or process.poll() is not None)

    with simulated_port(tmp_path, device, speed=15, drop=2e-4, garble=2e-4) as bench:
        arguments = ["record", bench.port, "--out", path]
        for number in range(5):
            with subprocess.Popen([sys.executable, "-m", "wbs", *arguments], stderr=subprocess.DEVNULL) as process:
                try:
                    more_results(chance.randint(1, 5))
                    with bench.paused() as terminal:
                        if number % 2:
                            terminal.unplug()
                            terminal.plug()
                        else:
                            device.cut_power()
                            device.reboot()
                    more_results(chance.randint(1, 5))
                    with suppress(subprocess.TimeoutExpired):
                        process.wait(chance.uniform(0, 0.2))
                finally:
                    process.kill()
            assert process.returncode == -signal.SIGKILL
            with bench.paused():
                assert device.check(path)

        # The system cuts a write short at this size, as it does on a full disk.
        limit = path.stat().st_size + 20_000
        limited = f"import resource, runpy; resource.setrlimit(resource.RLIMIT_FSIZE, ({limit}, {limit})); "
        command = [sys.executable, "-B", "-c", limited + "runpy.run_module('wbs', run_name='__main__')", *arguments]
        ended = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
        assert ended.returncode == 2
        assert ended.stderr.splitlines()[-1].startswith(f"wbs: {path}: the disk is full")
        assert "Traceback" not in ended.stderr
        with bench.paused():
            device.check(path)
            device.asking, device.pending = False, None

        with link.Recorder(bench.port, path) as recorder:
            wait_until(lambda: recorder.run(0.2) or device.pending == 0)
    assert device.check(path)
    assert len(device.acknowledged) >= 10
