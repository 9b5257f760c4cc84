"""`wbs analyze`."""

from pathlib import Path
from typing import Annotated

import typer

from wbs.cli._file_options import DateOrder, DecimalMark, Kinds, Rate, TimeUnit, parse_kinds
from wbs.cli._terminal import progress, show
from wbs.io._errors import InputError


def analyze(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", readable=False, help="A WFDB record, an EDF, BDF or CSV file, or a capture."),
    ],
    *,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Folder for the results.", show_default="NAME-wbs"),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the summary as JSON.")] = False,
    fs: Rate = None,
    kind: Kinds = None,
    date_order: DateOrder = None,
    decimal: DecimalMark = None,
    time_unit: TimeUnit = None,
    profile: Annotated[
        Path | None,
        typer.Option(metavar="TOML", help="The wearer's profile from `wbs calibrate`, for cuffless blood pressure."),
    ] = None,
    cuff: Annotated[
        Path | None,
        typer.Option(metavar="CSV", help="Cuff readings taken meanwhile: date and time, systolic, diastolic."),
    ] = None,
    upright: Annotated[
        str | None,
        typer.Option(metavar="X,Y,Z", help="What the accelerometer reads when the wearer stands, for posture."),
    ] = None,
    sleep: Annotated[
        str | None,
        typer.Option(metavar="FROM-TO", help="Hours of sleep for the 24-hour pressure summary, as in 23:00-07:00."),
    ] = None,
    exclude: Annotated[
        list[str] | None,
        typer.Option(metavar="FLAG", help="Leave out pressure readings flagged as moving or lying; may be repeated."),
    ] = None,
    site: Annotated[
        str, typer.Option(metavar="wrist|trunk", help="Where the accelerometer is worn, for finding falls.")
    ] = "wrist",
    limits: Annotated[
        Path | None,
        typer.Option(metavar="TOML", help="The wearer's own zones for pulse, SpO2, pressure and QRS width."),
    ] = None,
) -> None:
    """Turn a recording into vital signs, CSV tables and a report."""
    from wbs.analysis._analyze import analyze_source
    from wbs.analysis._options import Options
    from wbs.cli._cuff_readings import from_file
    from wbs.io._hints import Hints
    from wbs.io._read import open_source
    from wbs.report import save
    from wbs.report._save import earlier_tables

    folder = out or Path(f"{file.stem}-wbs")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; --out takes a folder")
    direction = None if upright is None else upright.split(",")
    options = Options.parse(
        profile=profile, upright=direction, sleep=sleep, exclude=exclude or (), site=site, limits=limits
    )
    readings = from_file(cuff) if cuff else None
    hints = Hints(fs, parse_kinds(kind), date_order, decimal, time_unit)
    with progress(file.name) as advance:
        with open_source(file, hints) as source:
            if readings:
                readings.add_to(source)
            analysis = analyze_source(source, options, advance)
        for name in {*analysis.tables, *earlier_tables(folder)}:
            table = folder / f"{name}.csv"
            for given in (file, cuff):
                if given and table.exists() and given.exists() and table.samefile(given):
                    raise InputError(f"the results would replace {given}; choose another --out")
        report = save(analysis, folder, title=file.name)
    show(analysis, file.name, report, as_json=as_json)
