"""A virtual wrist unit or cuff, with someone at the far end of its link."""

import numpy as np

from wbs import link, sim


class Bedside:
    def __init__(self, kind, *changes, scenario=None, fs=None, seed=0):
        self.device = sim.VirtualDevice(kind, scenario or sim.Scenario(600, list(changes)), fs=fs, seed=seed)
        self.wearer, self.frames, self.samples = self.device.wearer, [], []
        self.acknowledges = True
        self._decoder, self._seen, self._sequence = link.Decoder(), set(), 0

    def run(self, seconds, step=2):
        end = self.device.time + seconds
        while (left := end - self.device.time) > 0.5 / self.wearer.fs:
            batch = self._decoder.push(self.device.run(min(step, left)))
            self.samples += batch.samples
            for frame in batch.frames:
                if frame.stored and self.acknowledges:
                    self.device.write(frame.acknowledgment())
                if (key := (frame.stored, frame.boot, frame.sequence)) not in self._seen:
                    self._seen.add(key)
                    self.frames.append(frame)
        return self

    def command(self, message):
        self._sequence += 1
        self.device.write(link.encode(message, source=9, sequence=self._sequence))
        return self.run(0.2).messages(link.Answer)[-1].outcome

    def timed(self, cls):
        return [(frame.time_ms / 1000, frame.message) for frame in self.frames if isinstance(frame.message, cls)]

    def messages(self, cls):
        return [message for _, message in self.timed(cls)]

    def results(self, sensor):
        return [(time, vitals) for time, vitals in self.timed(link.Vitals) if sensor in vitals.taken]

    def air(self, seconds, step=0.2):
        """Rows of the time, the cuff's true pressure, whether it pumps and whether the valve is less than open."""
        rows = []
        for _ in range(round(seconds / step)):
            self.run(step)
            rows.append((self.device.time, self.wearer.cuff_air, self.device.pump, self.device.valve < 1))
        return np.rec.fromrecords(rows, names="time,mmhg,pump,closed")
