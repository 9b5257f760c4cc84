"""`wbs simulate`."""

import signal
import time
from contextlib import suppress
from enum import StrEnum, auto
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from wbs._base.errors import InputError
from wbs.cli._options import Json
from wbs.cli._terminal import printable, progress, show_json, show_notes

if TYPE_CHECKING:
    from wbs.sim._internal import Device
    from wbs.sim._internal.terminal import Terminal

_SCENARIO_HELP = (
    "A TOML file, or one of rest, cycling, tilt, day, desaturation, fibrillation, ventricular-fibrillation, "
    "ventricular-tachycardia, asystole, bradycardia, tachycardia, fall, loose, removed, office and demo."
)


class _Device(StrEnum):
    RING = auto()
    PATCH = auto()
    WRIST = auto()
    CUFF = auto()


def simulate(
    device: Annotated[_Device, typer.Argument(help="What the wearer wears.")],
    *,
    scenario: Annotated[str, typer.Option(metavar="NAME", help=_SCENARIO_HELP)] = "rest",
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="The recording: a .csv, .edf or .bdf file.")] = None,
    port: Annotated[Path | None, typer.Option(metavar="PATH", help="Run its firmware on a serial port here.")] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Another number gives other beats and noise.")] = 0,
    fs: Annotated[float | None, typer.Option(metavar="HZ", help="In place of the device's usual rate.")] = None,
    speed: Annotated[float, typer.Option(metavar="N", help="With --port: so many times real time.")] = 1,
    drop: Annotated[float, typer.Option(metavar="SHARE", help="With --port: lose this share of the bytes.")] = 0,
    garble: Annotated[float, typer.Option(metavar="SHARE", help="With --port: change this share of the bytes.")] = 0,
    device_id: Annotated[
        int, typer.Option(metavar="N", min=1, max=2**32 - 1, help="With --port: the device's number at the center.")
    ] = 1,
    as_json: Json = False,
) -> None:
    """Write what a device would record of a simulated wearer, with the truth beside it; or run it on a port."""
    if port and not out:
        if as_json:
            raise InputError("--json goes with --out")
        from wbs.sim import VirtualDevice
        from wbs.sim._internal.terminal import Terminal, scatter_boot_count

        virtual = VirtualDevice(cast("Device", device.value), scenario, fs=fs, seed=seed, device_id=device_id)
        scatter_boot_count(virtual)
        _serve(Terminal(virtual, port, speed=speed, drop=drop, garble=garble, seed=seed))
        return
    if port or not out:
        raise InputError("give either --out FILE or --port PATH")
    if (speed, drop, garble, device_id) != (1, 0, 0, 1):
        raise InputError("--device-id, --speed, --drop and --garble go with --port")
    from wbs.sim._internal import recorder, save

    with progress(out.name, "Simulating") as report:
        output = save(recorder(device.value, scenario, fs, seed), out, report)
    show_notes(output.notes)
    truth, beats, recording = output.paths
    if as_json:
        show_json({"recording": recording, "truth": truth, "beats": beats, "notes": output.notes})
        return
    for label, path in (("Recording", recording), ("Truth", truth), ("True beats", beats)):
        typer.echo(printable(f"{label}: {path}"))


def _serve(terminal: "Terminal") -> None:
    from wbs.sim._internal.terminal import STEP_SECONDS

    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the link is removed then too
    try:
        with suppress(KeyboardInterrupt), terminal:
            typer.echo(printable(f"A simulated {terminal.device.kind} is at {terminal.path}. Ctrl-C unplugs it."))
            while True:
                terminal.step()
                time.sleep(STEP_SECONDS)
    finally:
        signal.signal(signal.SIGTERM, previous)
