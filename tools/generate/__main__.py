"""Run as `python -m tools.generate`. With `--check` it changes nothing, and fails if a file is stale."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from tools.generate import c, cpp, pages, python
from tools.generate.schema import ROOT, Entry, files, load

_NOTICE = "Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file."
_NOTICES = {".py": f'"""{_NOTICE}"""\n\n', ".md": f"<!-- {_NOTICE} -->\n\n"}


def _tables(record: Entry) -> list[Entry]:
    """It and the records in it, the innermost first."""
    inner = [each for item, _ in record.columns() if item.base == "record" for each in _tables(item.target)]
    return [*inner, record]


def _texts() -> Iterator[tuple[str, str]]:
    stages = [stage for file in files() for stage in file.all("stage")]
    for file in files():
        yield f"firmware_shared/include/{cpp.header_of(file)}", cpp.types(file)
        yield f"firmware_shared/include/wbs/c/generated/{file.name}.h", c.header(file)
        yield from ((f"firmware_shared/src/c/generated/{name}", text) for name, text in c.sources(file))
        yield f"python/wbs/_core/generated/{file.name}.py", python.Module(file, python.needing_classes(files())).text()
    answers = [stage.typed("", stage["query"]["type"]) for stage in stages if stage["query"]]
    events = [stage.file.find(stage["event"]) for stage in stages] + [a.target for a in answers if a.base == "record"]
    tables = dict.fromkeys(table for event in events if event.name != "Block" for table in _tables(event))
    yield "cpp/generated/columns.hpp", cpp.columns(list(tables))
    yield "firmware_shared/boards/generated/stages.hpp", cpp.stages(stages)
    yield "firmware_shared/src/c/generated/copies.hpp", c.copies(files())
    yield "python/wbs/_core/generated/__init__.py", ""
    yield "docs/generated/messages.md", pages.messages(load("link"))


def generated() -> dict[Path, str]:
    """Each file's path from the root, and its text as the formatters leave it."""
    with tempfile.TemporaryDirectory() as folder:
        paths = []
        for name, text in _texts():
            paths.append(path := Path(folder, name))
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(_NOTICES.get(path.suffix, f"// {_NOTICE}\n") + text, "utf-8")
        shutil.copy(ROOT / "pyproject.toml", folder)
        code = [path for path in paths if path.suffix not in _NOTICES]
        subprocess.check_call(["clang-format", f"--style=file:{ROOT / '.clang-format'}", "-i", *code])
        ruff = [sys.executable, "-m", "ruff", "--quiet"]
        subprocess.check_call([*ruff, "check", "--select=F401,I", "--fix", "--no-cache", "python"], cwd=folder)
        style = "--config=format.skip-magic-trailing-comma=true"
        subprocess.check_call([*ruff, "format", style, "--no-cache", "python"], cwd=folder)
        return {path.relative_to(folder): path.read_text("utf-8") for path in paths}


def stale(wanted: dict[Path, str], root: Path = ROOT) -> list[Path]:
    """The files that are missing, different or left over."""
    folders = {root / path.parent for path in wanted}
    found = {p.relative_to(root): p.read_text("utf-8") for folder in folders for p in folder.glob("*.*") if p.is_file()}
    return sorted(path for path in wanted.keys() | found.keys() if wanted.get(path) != found.get(path))


def main() -> None:
    """Write only what changed, so that a build compiles no more than it must."""
    changed = stale(wanted := generated())
    if "--check" in sys.argv[1:]:
        sys.exit(f"run `python -m tools.generate`, which renews {', '.join(map(str, changed))}" if changed else 0)
    for path in changed:
        (ROOT / path).parent.mkdir(parents=True, exist_ok=True)
        (ROOT / path).write_text(wanted[path], "utf-8") if path in wanted else (ROOT / path).unlink()


if __name__ == "__main__":
    main()
