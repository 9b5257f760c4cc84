"""`wbs validate`."""

import json
import math
from dataclasses import asdict, fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from wbs._base.errors import InputError
from wbs.cli._terminal import printable

if TYPE_CHECKING:
    from wbs.validation import Agreement, BeatMatch

_FORMAT_VERSION = 1  # of the JSON

validate = typer.Typer(help="Compare readings or beats with a reference.")

_Json = Annotated[bool, typer.Option("--json", help="Print the results as JSON.")]


@validate.command()
def readings(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV table with a row for each paired reading.")],
    *,
    pair: Annotated[
        list[str] | None,
        typer.Option(
            metavar="MEASURED=REFERENCE",
            help="Two columns to compare. Repeat it for more.",
            show_default="each NAME with its NAME_ref",
        ),
    ] = None,
    criteria: Annotated[
        Literal["cuff", "cuffless", "spo2"] | None,
        typer.Option(help="Grade by criteria as in ISO 81060-2 and BHS, IEEE 1708, or ISO 80601-2-61."),
    ] = None,
    subject: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="Who was measured.", show_default="subject")
    ] = None,
    induced: Annotated[
        str | None,
        typer.Option(metavar="COLUMN", help="1 after an induced change of pressure, else 0.", show_default="induced"),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="PAGE", help="The page of plots.", show_default="NAME-validation.html")
    ] = None,
    as_json: _Json = False,
) -> None:
    """Bland-Altman statistics and plots of paired readings."""
    from wbs.report import save_validation
    from wbs.validation import agreement
    from wbs.validation._tables import Columns, paired_titles

    table = Columns(file)
    page = out or Path(f"{file.stem}-validation.html")
    if page.suffix.lower() not in {".html", ".htm"} or (page.exists() and page.samefile(file)):
        raise InputError(f"--out takes the name of a page to write, such as plots.html, not {page}")
    pairs = [_split(text) for text in pair] if pair else paired_titles(table.titles)
    if not pairs:
        listed = ", ".join(table.titles)[:200]
        raise InputError(f"{file}: say which of {listed} to compare, with --pair MEASURED=REFERENCE")
    subject, induced = subject or table.find("subject", "subject id"), induced or table.find("induced")
    subjects = table.labels(subject) if subject else None
    flags = table.flags(induced) if induced else None
    results = {
        (ours, theirs): agreement(
            table.numbers(ours), table.numbers(theirs), subjects=subjects, induced=flags, criteria=criteria
        )
        for ours, theirs in pairs
    }
    named = {f"{ours} against {theirs}": found for (ours, theirs), found in results.items()}
    save_validation(named, page, title=file.name)
    if as_json:
        _print_json(pairs=[{"measured": m, "reference": r, **_figures(found)} for (m, r), found in results.items()])
        return
    for name, found in named.items():
        _print_agreement(name, found)
    typer.echo(printable(f"Plots: {page}"))


@validate.command()
def beats(
    detected: Annotated[
        str,
        typer.Argument(
            metavar="DETECTED",
            help="A CSV table of times or a WFDB annotation file. For several records, a quoted pattern with * "
            "for the record's name, such as '*-wbs/beats.csv'.",
        ),
    ],
    reference: Annotated[str, typer.Argument(metavar="REFERENCE", help="The same for the true beats: '*.atr'.")],
    *,
    window: Annotated[float, typer.Option(metavar="SECONDS", help="How far apart a match may be.")] = 0.15,
    skip: Annotated[float, typer.Option(metavar="SECONDS", help="Leave out each record's start; EC57 has 300.")] = 0,
    fs: Annotated[float | None, typer.Option(metavar="HZ", help="Rate of sample numbers, if none is stated.")] = None,
    as_json: _Json = False,
) -> None:
    """Sensitivity and positive predictivity as in AAMI EC57, per record and pooled."""
    from wbs.io._recording import check_rate
    from wbs.validation import BeatMatch, match_beats
    from wbs.validation._beat_files import read_beats

    if not (0 < window < math.inf and 0 <= skip < math.inf):
        raise InputError("--window takes a positive number of seconds, and --skip zero or more")
    if fs is not None:
        check_rate(fs)
    matches = {}
    for record, (ours, theirs) in _records(detected, reference).items():
        truth = read_beats(theirs, fs)
        ignore = [*truth.unscored, (-math.inf, math.nextafter(skip, -math.inf))]
        matches[record] = match_beats(read_beats(ours, fs or truth.fs).times, truth.times, window=window, ignore=ignore)
    pooled = sum(matches.values(), BeatMatch())
    if as_json:
        records = {record: _counts(match) for record, match in matches.items()}
        _print_json(window=window, skip=skip, records=records, pooled=_counts(pooled))
    else:
        _print_matches([*matches.items(), *[("Pooled", pooled)] * (len(matches) > 1)])


def _split(text: str) -> tuple[str, str]:
    ours, _, theirs = text.partition("=")
    if not (ours and theirs):
        raise InputError(f"--pair takes two columns, as in sbp=sbp_ref, not {text!r}")
    return ours, theirs


def _records(detected: str, reference: str) -> dict[str, tuple[Path, Path]]:
    from wbs.validation._beat_files import files_by_record

    if "*" not in detected + reference:
        return {Path(reference).stem: (Path(detected), Path(reference))}
    ours, theirs = files_by_record(detected), files_by_record(reference)
    if not ours.keys() & theirs.keys():
        raise InputError(f"no record is in both: * is {min(ours)!r} in {detected} but {min(theirs)!r} in {reference}")
    for lacking, alone in (("detections", theirs.keys() - ours.keys()), ("reference", ours.keys() - theirs.keys())):
        if alone:
            typer.echo(printable(f"wbs: note: left out for lack of {lacking}: {', '.join(sorted(alone))}"), err=True)
    return {record: (ours[record], path) for record, path in theirs.items() if record in ours}


def _figures(found: "Agreement") -> dict[str, Any]:
    public = {f.name: getattr(found, f.name) for f in fields(found) if not f.name.startswith("_")}
    return {**public, "verdicts": [asdict(verdict) for verdict in found.verdicts]}


def _counts(match: "BeatMatch") -> dict[str, float]:
    return {**asdict(match), "sensitivity": match.sensitivity, "predictivity": match.predictivity, "f1": match.f1}


def _print_json(**results: Any) -> None:
    from wbs.analysis._analyze import _json_ready

    typer.echo(json.dumps(_json_ready({"format_version": _FORMAT_VERSION, **results}), indent=2))


def _print_agreement(name: str, found: "Agreement") -> None:
    from wbs.report._validation import agreement_lines

    typer.secho(printable(name), bold=True)
    for line in agreement_lines(found):
        value = f"{line.value or 'unknown'} {line.unit}"
        typer.echo(f"  {line.label:<17}{value:<13}{line.detail}".rstrip())
    for verdict in found.verdicts:
        typer.echo(f"  Criteria as in {verdict.standard}: {verdict.grade or 'no result'}; {verdict.detail}")
        for caveat in verdict.caveats:
            typer.echo(f"    Indicative only: {caveat}")
    typer.echo()


def _print_matches(matches: list[tuple[str, "BeatMatch"]]) -> None:
    rows = [["Record", "Matched", "Missed", "Extra", "Sensitivity", "Predictivity", "F1"]]
    for record, m in matches:
        shares = ["-" if math.isnan(s) else f"{100 * s:.2f} %" for s in (m.sensitivity, m.predictivity, m.f1)]
        rows.append([printable(record), str(m.matched), str(m.missed), str(m.extra), *shares])
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    for name, *cells in rows:
        typer.echo("  ".join([name.ljust(first), *map(str.rjust, cells, widths)]))
