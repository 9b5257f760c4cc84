"""`wbs record`."""

import math
import shutil
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Annotated

import typer

from wbs._base.errors import InputError
from wbs.cli._options import Baud
from wbs.cli._signals import stopped_by_signals
from wbs.cli._terminal import printable

_REDRAW_SECONDS = 0.5
_LOG_SECONDS = 5.0  # between status lines, when standard error is no terminal


def record(
    port: Annotated[
        str | None, typer.Argument(metavar="PORT", help="A serial port or a pyserial URL. Without one, list them.")
    ] = None,
    *,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", readable=False, help="The capture. An existing one is continued.")
    ] = None,
    lines: Annotated[
        str | None,
        typer.Option(metavar="SIGNALS", help="For a board that prints numbers: its columns, as in ecg or red,ir."),
    ] = None,
    fs: Annotated[float | None, typer.Option(metavar="HZ", help="With --lines, the lines a second.")] = None,
    baud: Baud = 115_200,
    seconds: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Stop after so long, and not at Ctrl-C.")
    ] = None,
    live: Annotated[bool, typer.Option("--live", help="Show it on a page, for a browser on this computer.")] = False,
    live_port: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=65535, help="The page's port.", show_default="a free one")
    ] = None,
    center: Annotated[
        str | None, typer.Option(metavar="URL", help="Forward results and alarms to this monitoring center.")
    ] = None,
    token_file: Annotated[
        Path | None,
        typer.Option(metavar="FILE", readable=False, help="Holds the device's token. Or set WBS_CENTER_TOKEN."),
    ] = None,
    location: Annotated[
        str | None, typer.Option(metavar="LAT,LON", help="Tell the center where the wearer is, in degrees.")
    ] = None,
) -> None:
    """Record a device, or a board that prints numbers, into a capture that `wbs analyze` opens."""
    if port is None:
        _list_ports()
        return
    if out is None:
        raise InputError("name the capture, as in --out run.wbs")
    if seconds is not None and not seconds > 0:
        raise InputError(f"--seconds must be above 0, not {seconds:g}")
    if live_port and not live:
        raise InputError("--live-port goes with --live")
    if center is None and (token_file or location is not None):
        raise InputError("--token-file and --location go with --center")
    if center is not None and lines is not None:
        raise InputError("a board that prints lines stores no results, so --center does not go with --lines")
    from wbs.link import Recorder
    from wbs.link._internal.gateway import Gateway, Uplink

    uplink = None if center is None else Uplink(center, token_file, location)
    display = _Display()
    with ExitStack() as stack:
        on_signal = stack.enter_context(stopped_by_signals())
        stack.callback(display.clear)
        recorder = stack.enter_context(Recorder(port, out, lines=lines, fs=fs, baud=baud, warn=display.warn))
        on_signal(recorder.stop)
        if live:
            from wbs._apps.live import LivePage

            page = stack.enter_context(LivePage(recorder, live_port or 0))
            recorder.observe(page.observe)
            with suppress(OSError):
                typer.echo(f"Live page: {page.url}")
        display.say(f"Recording {port} to {out}. Ctrl-C ends it.")
        if uplink:
            gateway = stack.enter_context(Gateway(recorder, uplink, warn=display.warn))
            stack.callback(recorder.close)  # first, so that the gateway finds the last results in the capture
            display.say(f"Forwarding to {uplink.url}.")
        recorder.observe(lambda _: display.show(f"{gateway}  {recorder.status}" if uplink else recorder.status))
        recorder.run(seconds or math.inf)
    status = recorder.status
    display.say(str(status))
    with suppress(OSError):
        typer.echo(printable(f"Saved {status.samples:,} samples and {status.results:,} results in {out}"))


def _list_ports() -> None:
    from wbs.link._internal import ports

    found = ports()
    for name, description in found.items():
        typer.echo(printable(f"{name}  {description}".strip()))
    hint = "Record one of these ports with `wbs record PORT --out run.wbs`."
    none = "No serial ports found. Plug a device in, or make one with `wbs simulate ring --port ring`."
    typer.echo(hint if found else none, err=True)


class _Display:
    """On standard error: one line that is redrawn on a terminal, else a line at times."""

    def __init__(self) -> None:
        self._terminal = sys.stderr.isatty()
        self._period = _REDRAW_SECONDS if self._terminal else _LOG_SECONDS
        self._due = time.monotonic() + min(self._period, 2)
        self._drawn = 0

    def show(self, status: object) -> None:
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + self._period
        if not self._terminal:
            self.say(str(status))
            return
        width = shutil.get_terminal_size().columns - 1
        line = printable(str(status))[:width]
        self._write("\r" + line.ljust(min(self._drawn, width)))
        self._drawn = len(line)

    def say(self, text: str) -> None:
        self.clear()
        self._write(printable(text) + "\n")

    def warn(self, text: str) -> None:
        self.say(f"wbs: warning: {text}")

    def clear(self) -> None:
        if self._drawn:
            self._write(f"\r{' ' * self._drawn}\r")
        self._drawn = 0

    def _write(self, text: str) -> None:
        with suppress(OSError):  # a closed terminal or a full log must not end the recording
            typer.echo(text, err=True, nl=False)
