"""`wbs demo`."""

from pathlib import Path
from typing import Annotated

import typer

from wbs.cli._options import Json
from wbs.cli._terminal import show

_TITLE = "Simulated wearer"


def demo(
    *,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Folder for the results.")] = Path("demo-wbs"),
    as_json: Json = False,
) -> None:
    """Analyze a simulated wearer and write a report."""
    from wbs.analysis import analyze
    from wbs.report import save
    from wbs.sim._internal import demo_recording

    analysis = analyze(demo_recording())
    show(analysis, _TITLE, save(analysis, out, title=_TITLE), as_json=as_json)
