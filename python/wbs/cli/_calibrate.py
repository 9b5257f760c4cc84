"""`wbs calibrate`."""

import json
import warnings
from dataclasses import asdict
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from wbs._base.errors import InputError
from wbs.cli._file_options import DateOrder, DecimalMark, Kinds, Rate, TimeUnit, parse_kinds
from wbs.cli._terminal import printable, progress

if TYPE_CHECKING:
    from wbs.bp import Profile


def calibrate(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", readable=False, help="A recording with ECG and PPG, and best an SCG.")
    ],
    *,
    out: Annotated[Path, typer.Option(metavar="PROFILE", help="The TOML file to write.")],
    reading: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SYS/DIA[@S]",
            help="A cuff reading, S seconds into the recording or else for all of it. Repeat it for several.",
        ),
    ] = None,
    cuff: Annotated[
        Path | None, typer.Option(metavar="CSV", help="Cuff readings: date and time, systolic, diastolic.")
    ] = None,
    method: Annotated[
        Literal["published", "person", "population"] | None,
        typer.Option(
            metavar="NAME", help="Source of the slopes: published, person or population.", show_default="published"
        ),
    ] = None,
    model: Annotated[
        Literal["ptt", "pat", "ln_ptt", "ln_pat", "ln_ptt_sa"] | None,
        typer.Option(
            metavar="NAME", help="ptt, pat, ln_ptt, ln_pat or ln_ptt_sa.", show_default="ln_ptt_sa; ln_pat without SCG"
        ),
    ] = None,
    population: Annotated[
        list[Path] | None,
        typer.Option(metavar="PROFILE", help="Another person's profile, to fit the slopes on. Repeat it for each."),
    ] = None,
    window: Annotated[
        float | None,
        typer.Option(
            metavar="S", help="Seconds of signal around each reading.", show_default="360; 60 if entered live"
        ),
    ] = None,
    hourly: Annotated[bool, typer.Option("--hourly", help="Average the readings of each hour.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the profile as JSON.")] = False,
    fs: Rate = None,
    kind: Kinds = None,
    date_order: DateOrder = None,
    decimal: DecimalMark = None,
    time_unit: TimeUnit = None,
) -> None:
    """Make a person's profile for cuffless blood pressure from a recording and cuff readings."""
    from wbs import bp
    from wbs.analysis._analyze import analyze_source
    from wbs.analysis._options import Options
    from wbs.analysis._stages.fibrillation import withheld
    from wbs.bp._pairing import DAILY_WINDOW, ENTERED_WINDOW
    from wbs.bp._profile import FORMAT_VERSION
    from wbs.cli import _cuff_readings
    from wbs.io._hints import Hints
    from wbs.io._read import open_source

    if reading and cuff:
        raise InputError("give the cuff's pressure with either --reading 120/80 or --cuff readings.csv")
    given = _cuff_readings.from_file(cuff) if cuff else _cuff_readings.typed(reading) if reading else None
    others = [bp.Profile.load(path) for path in population or []]
    _check_replaceable(out, population or [])
    hints = Hints(fs, parse_kinds(kind), date_order, decimal, time_unit)
    with progress(file.name) as advance, open_source(file, hints) as source:
        analysis = analyze_source(source, Options(), advance)
        if not given and (given := _cuff_readings.entered(source, ENTERED_WINDOW / 2)) and window is None:
            window = ENTERED_WINDOW
        given = given or _cuff_readings.measured(analysis)
        readings = given.times_in(source), given.systolic, given.diastolic
    if "transit" not in analysis.tables:
        raise InputError(f"{file}: calibration needs an ECG and a PPG; name them with --kind NAME=ecg --kind NAME=ppg")

    if window is None:
        window = source.duration if given.times is None else DAILY_WINDOW
    pairs = bp.pair_readings(withheld(analysis.tables), *readings, window=window, hourly=hourly, start=source.start)
    if not len(pairs):
        raise InputError(
            f"no cuff reading has trusted signal for half of the {window:g} s around it; check the times and the "
            "signal, or give a shorter --window"
        )
    last = source.start and (source.start + timedelta(seconds=pairs["time"][-1])).date()
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # they are shown below
        profile = bp.calibrate(pairs, method=method, model=model, population=others, date=last)
    profile.save(out)

    notes = [*source.notes, *profile.warnings()]
    if dropped := len(given.systolic) - pairs["readings"].sum():
        notes.append(f"{dropped} of {len(given.systolic)} readings were empty or had too little signal around them.")
    if unused := len(pairs) - len(profile.readings):
        notes.append(f"{unused} of {len(pairs)} pairs lack a measurement that {profile.model} needs.")
    for note in notes:
        typer.echo(f"wbs: note: {printable(note)}", err=True)
    content = {"format_version": FORMAT_VERSION, **asdict(profile), "notes": notes}
    typer.echo(json.dumps(content, indent=2, default=str) if as_json else _description(profile, out))


def _check_replaceable(out: Path, population: list[Path]) -> None:
    """An earlier profile may be replaced, and nothing else."""
    from wbs.bp import Profile

    if not out.exists():
        return
    if any(out.samefile(path) for path in population):
        raise InputError(f"{out} is part of the population; choose another --out")
    try:
        Profile.load(out)
    except InputError:
        raise InputError(f"{out} exists and is no profile that this release reads; choose another --out") from None


def _description(profile: "Profile", out: Path) -> str:
    count = len(profile.readings)
    timing = "PAT" if "pat" in profile.model else "PTT"
    return (
        f"{profile.systolic.mmhg:.0f}/{profile.diastolic.mmhg:.0f} mmHg at a {timing} of {1000 * profile.delay:.1f} ms"
        f", from {count} pair{'s' * (count > 1)}; model {profile.model}, method {profile.method}\n"
        + printable(f"Profile: {out}")
    )
