"""Imports run one way among the folders around the package."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
MAY_IMPORT = {
    "python": set(),
    "evaluation": set(),
    "benchmarks": {"evaluation"},
    "fitting": {"evaluation"},
    "tests": {"evaluation", "fitting", "tools"},
    "tools": {"evaluation", "tests"},
}


def imported_by(path):
    """Top-level names, of lazy imports too."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_folder_imports_only_what_lies_below_it(folder):
    forbidden = MAY_IMPORT.keys() - MAY_IMPORT[folder] - {folder}
    paths = sorted((ROOT / folder).rglob("*.py"))
    assert paths
    assert [(str(path), name) for path in paths for name in imported_by(path) if name in forbidden] == []
