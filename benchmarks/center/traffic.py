"""Gateways and a board, as requests to a server on loopback. Like a gateway, each request makes a new connection."""

import asyncio
import itertools
import random
import re
import time
from collections.abc import Callable

from benchmarks.center.ward import PERIOD_S, token
from wbs import link
from wbs.alarms import AlarmKind, Priority
from wbs.center._store._database import now_ms

POLL_S, TICK_S = 0.5, 0.25  # as in board.js
ALARMS_A_SECOND = 3
_CLIENTS = 16
_PATIENCE_S = 30
_VITALS = link.Vitals(heart_rate=72, heart_rate_quality=1, spo2=97, spo2_quality=1, activity=0.02)
_ALARM = link.Alarm(kind=AlarmKind.ASYSTOLE, priority=Priority.HIGH, reason="no_qrs", raised=True, value=4)


class Traffic:
    """Any answer but 200 ends the benchmark."""

    def __init__(self, port: int, staff_token: str, wearers: int) -> None:
        self._port, self._staff_token, self._wearers = port, staff_token, wearers
        self._booted = now_ms() - 1000
        self._boot = self._booted // 1000
        self._sequence = itertools.count()
        self.readings_sent = 0

    async def _request(self, line: str, bearer: str, body: bytes = b"") -> bytes:
        async with asyncio.timeout(_PATIENCE_S):
            reader, writer = await asyncio.open_connection("127.0.0.1", self._port)
            head = f"{line} HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Bearer {bearer}\r\nConnection: close\r\n"
            head += f"Content-Type: application/octet-stream\r\nContent-Length: {len(body)}\r\n\r\n"
            writer.write(head.encode() + body)
            reply = await reader.read()
            writer.close()
        if not reply.startswith(b"HTTP/1.1 200"):
            raise RuntimeError(f"{line}: {reply[:300]!r}")
        return reply

    async def _upload(self, device: int, results: list[link.Message]) -> None:
        header = {"source": device, "boot": self._boot, "clock_ms": self._booted, "time_ms": now_ms() - self._booted}
        frames = [link.encode(result, sequence=next(self._sequence), stored=True, **header) for result in results]
        frames.append(link.encode(link.DeviceStatus(kind="wrist", battery=80), **header))
        await self._request("POST /api/v1/device/frames", token(device), b"".join(frames))
        self.readings_sent += results.count(_VITALS)

    async def page_seconds(self, paths: list[str]) -> list[float]:
        """Until the last byte of each, one after the other."""
        seconds = []
        for path in paths:
            began = time.monotonic()
            await self._request(f"GET {path}", self._staff_token)
            seconds.append(time.monotonic() - began)
        return seconds

    async def alarm_seconds(self, duration: float) -> list[float]:
        """Each alarm's time from when it was due to be sent to the first poll that shows it, while all wearers report.

        Requests leave at random times whether or not the server keeps up. Nobody answers, so the board fills.
        """
        chance, began = random.Random(0), time.monotonic()
        devices = range(1, self._wearers + 1)
        alarming = chance.sample(devices, min(int(ALARMS_A_SECOND * duration), self._wearers))
        due = {device: began + chance.uniform(0, duration) for device in alarming}
        plan = [(at, device, _ALARM) for device, at in due.items()]
        for device in devices:
            first = chance.uniform(0, PERIOD_S)
            plan += [(began + first + at, device, _VITALS) for at in range(0, int(duration - first + 1), PERIOD_S)]
        async with asyncio.TaskGroup() as tasks:
            board = tasks.create_task(self._watch_board(due, began + duration + _PATIENCE_S))
            for at, device, result in sorted(plan, key=lambda entry: entry[0]):
                await asyncio.sleep(at - time.monotonic())
                tasks.create_task(self._upload(device, [result]))
        return board.result()

    async def _watch_board(self, due: dict[int, float], deadline: float) -> list[float]:
        shown: dict[int, float] = {}
        while len(shown) < len(due) and (asked := time.monotonic()) < deadline:
            rows = await self._request("GET /board/rows", self._staff_token)
            now = time.monotonic()
            for wearer in {int(number) for number in re.findall(rb'"/patients/(\d+)"', rows)} & due.keys():
                shown.setdefault(wearer, now)
            await asyncio.sleep(max(asked + POLL_S - now, (asked - now) % TICK_S))
        if len(shown) < len(due):
            raise RuntimeError(f"{len(due) - len(shown)} of {len(due)} alarms never showed on the board")
        return [shown[wearer] - at for wearer, at in due.items()]

    async def saturate(self, readings: int, duration: float, cpu_seconds: Callable[[], float]) -> tuple[float, float]:
        """Uploads a second from clients that never pause, and the server's CPU seconds for each."""
        devices = itertools.cycle(random.Random(readings).sample(range(1, self._wearers + 1), self._wearers))
        began, cpu, count = time.monotonic(), cpu_seconds(), 0

        async def client() -> None:
            nonlocal count
            while time.monotonic() < began + duration:
                await self._upload(next(devices), [_VITALS] * readings)
                count += 1

        await asyncio.gather(*(client() for _ in range(_CLIENTS)))
        return count / (time.monotonic() - began), (cpu_seconds() - cpu) / count
