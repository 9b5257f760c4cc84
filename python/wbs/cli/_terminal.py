"""Summaries on standard output; progress and notes on standard error."""

import json
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

if TYPE_CHECKING:
    from wbs.analysis import Analysis

_FORMAT_VERSION = 1
_QUIET_SECONDS = 3.0  # work that ends sooner shows no progress
_LOG_SECONDS = 10.0  # between lines, when standard error is no terminal


def printable(text: str) -> str:
    """One line without control characters, whatever a file or its name held."""
    text = "".join(c if c.isprintable() else " " for c in text.replace("\N{SUBSCRIPT TWO}", "2"))
    encoding = sys.stdout.encoding or "ascii"
    return text.encode(encoding, "replace").decode(encoding)


@contextmanager
def progress(name: str, doing: str = "Analyzing") -> Iterator[Callable[[float], None]]:
    """Yield a function to call with the share done: a bar on a terminal, else a line at times."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    console = Console(stderr=True)
    label = printable(f"{doing} {name}")
    if console.is_terminal:
        columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
        with Progress(*columns, console=console, transient=True) as bar:
            task = bar.add_task(label, total=None)
            yield lambda share: bar.update(task, total=1, completed=share)
        return
    due = time.monotonic() + _QUIET_SECONDS

    def log(share: float) -> None:
        nonlocal due
        if share < 1 and time.monotonic() >= due:
            due = time.monotonic() + _LOG_SECONDS
            typer.echo(f"{label}: {share:.0%}", err=True)

    yield log


def show_notes(notes: list[str]) -> None:
    """A line for each, on standard error."""
    for note in notes:
        typer.echo(f"wbs: note: {printable(note)}", err=True)


def show_json(results: dict[str, Any]) -> None:
    """On standard output. Results that state no version of their own are of the commands' first."""
    typer.echo(json.dumps({"format_version": _FORMAT_VERSION} | results, indent=2, default=str))


def show(analysis: "Analysis", title: str, report: Path, *, as_json: bool) -> None:
    """Print the notes, then the summary."""
    from rich.console import Console
    from rich.text import Text

    from wbs.report._internal import duration_text, sections

    show_notes(analysis.summary["notes"])
    if as_json:
        show_json(analysis.summary)
        return
    console = Console(soft_wrap=True)
    length = duration_text(analysis.summary["duration"])
    console.print(Text.assemble((printable(title), "bold"), f"  {length}\n"))
    lines = [line for section in sections(analysis) for line in section.lines()]
    width = max((len(line.label) for line in lines), default=0)
    for line in lines:
        value = "no reading" if line.value is None else f"{line.value} {line.unit}"
        label = printable(f"  {line.label:<{width}}  ")
        console.print(Text.assemble(label, (f"{value:<12}", "bold"), (printable(line.detail), "dim")))
    console.print(Text("\n" + printable(f"Report: {report}")))
