"""Imports run one way, also those inside functions and those for type checking."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

import wbs

PACKAGE = Path(__file__).parents[1] / "python" / "wbs"

# A part may import only from lines above its own.
LAYERS = """
    _base
    _core
    _arrays _recording
    dsp ecg ppg hrv motion
    alarms care
    bp
    link
    io
    sim validation
    analysis
    report
    _cohort _convert _live center
    cli
    __main__
"""
HEIGHTS = {part: height for height, line in enumerate(LAYERS.splitlines()) for part in line.split()}


def names_used(source, package):
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Import(names):
                yield from (alias.name for alias in names)
            case ast.ImportFrom(module, names, level):
                base = resolve_name("." * level + (module or ""), package)
                yield from (f"{base}.{alias.name}" for alias in names)
            case ast.Attribute(ast.Name("wbs"), name):  # which the top of the package imports on first use
                yield f"wbs.{name}"
            case ast.Call(ast.Name("import_module") | ast.Attribute(_, "import_module"), [ast.Constant(name), *_]):
                yield name


def faults(source, package, part):
    for name in names_used(source, package):
        root, _, rest = name.partition(".")
        if root == "wbs" and (used := rest.partition(".")[0]) not in ("", "__version__", part):
            home = used if used in HEIGHTS else getattr(wbs, used).__module__.split(".")[1]
            if home != part and HEIGHTS[home] >= HEIGHTS[part]:
                yield name


def test_each_part_imports_only_from_lower_layers():
    parts, found = set(), []
    for path in sorted(set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}):
        place = path.relative_to(PACKAGE)
        parts.add(part := place.parts[0].removesuffix(".py"))
        assert part in HEIGHTS, f"give {part} a place in LAYERS"
        package = ".".join(["wbs", *place.parts[:-1]])
        found += [f"{place} uses {name}" for name in faults(path.read_text("utf-8"), package, part)]
    assert not found
    assert parts == HEIGHTS.keys()


@pytest.mark.parametrize(
    "source",
    [
        "def late():\n    from wbs.io._read import read",
        "import wbs.ppg",
        "from .. import report",
        "from wbs import analyze",
        "import wbs\nwbs.read",
        "importlib.import_module('wbs.cli')",
    ],
)
def test_an_import_upward_or_sideways_is_found(source):
    assert len(list(faults(source, "wbs.ecg", "ecg"))) == 1
