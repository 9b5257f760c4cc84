"""A ward of simulated wearers. Each has the wrist firmware, a serial port, a recorder and a gateway of its own."""

import os
import secrets
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import uvicorn
from sqlalchemy.orm import Session

from wbs._base.errors import InputError
from wbs.center import _care
from wbs.center._access._accounts import add_user
from wbs.center._app import create_app
from wbs.center._config import Config
from wbs.center._store._database import now_ms, open_database
from wbs.link import Recorder, SetSettings, encode
from wbs.link._internal.gateway import Gateway, Uplink
from wbs.sim import Change, Scenario, VirtualDevice
from wbs.sim._internal.terminal import Terminal

__all__ = ["run"]

USER = "demo"
_HEAD_START = 320  # s that each wearer has lived already, so that the board opens with readings
_STEP_SECONDS, _POLL_SECONDS = 0.2, 2.0
_DAY = 86_400


class DemoWearer(NamedTuple):
    """What the record says, and what the body does."""

    history: str
    changes: tuple[Change, ...]


WEARERS = (
    DemoWearer("Simulated: well.", (Change(0, bpm=66, systolic=116, diastolic=74),)),
    DemoWearer("Simulated: mildly raised pressure.", (Change(0, bpm=74, systolic=136, diastolic=84),)),
    DemoWearer(
        "Simulated: oxygen and pressure fall while the pulse rises.",
        (Change(0, bpm=82, spo2=96), Change(_HEAD_START + 10, over=30, bpm=128, spo2=82, systolic=92, diastolic=62)),
    ),
    DemoWearer("Simulated: well, and lying down.", (Change(0, bpm=62, spo2=98, tilt=90),)),
)


def run(port: int, say: Callable[[str], None], stopped: Callable[[], bool]) -> None:
    """Until `stopped`. Nothing is kept afterward."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="wbs-demo-")))
        config, password = Config(folder / "center"), secrets.token_urlsafe(12)
        tokens = _enroll(config, password)
        url = stack.enter_context(_serving(config, port))
        terminals = []
        for number, (wearer, token) in enumerate(zip(WEARERS, tokens, strict=True), 1):
            terminal = stack.enter_context(Terminal(_device(number, wearer), folder / f"port{number}"))
            stack.enter_context(_forwarding(terminal.path, Uplink(url, token)))
            terminals.append(terminal)
        say(f"Demo ward: {url}\nName:      {USER}\nPassword:  {password}")
        say("All wearers are simulated, and one deteriorates within two minutes. Ctrl-C ends it, and nothing is kept.")
        while not stopped():
            for terminal in terminals:
                terminal.step()
            time.sleep(_STEP_SECONDS)


def _enroll(config: Config, password: str) -> list[str]:
    """The devices' tokens."""
    engine, tokens = open_database(config), []
    with Session(engine) as db, db.begin():
        add_user(db, USER, password, "admin")
        for number, wearer in enumerate(WEARERS, 1):
            patient = _care.enroll(db, USER, f"Demo wearer {number}", history=wearer.history)
            device, token = _care.add_device(db, USER, number)
            _care.assign(db, USER, device, patient, start=now_ms() - 1000 * _DAY)
            tokens.append(token)
    engine.dispose()
    return tokens


def _device(number: int, wearer: DemoWearer) -> VirtualDevice:
    device = VirtualDevice("wrist", Scenario(_DAY, wearer.changes), seed=number, device_id=number)
    device.write(encode(SetSettings(streaming=False)))
    device.run(_HEAD_START)
    return device


@contextmanager
def _serving(config: Config, port: int) -> Iterator[str]:
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise InputError(f"cannot listen on port {port}: {os.strerror(error.errno or 0)}") from None
    with listener:
        options = uvicorn.Config(create_app(config), log_level="warning", timeout_graceful_shutdown=2)
        server = uvicorn.Server(options)
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join()


@contextmanager
def _forwarding(port: Path, uplink: Uplink) -> Iterator[None]:
    with Recorder(port, port.with_suffix(".wbs")) as recorder, Gateway(recorder, uplink, poll_seconds=_POLL_SECONDS):
        thread = threading.Thread(target=recorder.run)
        thread.start()
        try:
            yield
        finally:
            recorder.stop()
            thread.join()
