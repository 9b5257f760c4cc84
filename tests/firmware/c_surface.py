"""The promised C names, a line each. Run as a module, it adds the new ones to c_surface.txt."""

import re
import sys
from pathlib import Path

from evaluation.emulated.build import CORE

SNAPSHOT = Path(__file__).with_suffix(".txt")
ONLY_ADDITIONS = "Released C names stay as they are: only additions are allowed, and a field only at a struct's end."

_DEFINE = re.compile(r"^#define (WBS_\w*[A-Z0-9]) (.+)", re.MULTILINE)  # without private names and include guards
_DECLARATION = re.compile(r"(?:[^;{]|\{[^}]*\})+;")
_BLOCK = re.compile(r"(?:enum|typedef struct) \{(.*)\} ?(\w*);")


def lines_of(header):
    """Without comments, the sizes of states and the version's numbers."""
    code = re.sub(r"//.*|\\\n", "", header)
    for name, value in _DEFINE.findall(code):
        yield f"#define {name}" + ("" if name.startswith("WBS_VERSION_") else f" {value.strip()}")
    code = re.sub(r"(?s)#ifdef __cplusplus.*?#endif|(?m:^#[^\n]*)", "", code)
    for declaration in _DECLARATION.findall(code):
        yield from _declared(" ".join(declaration.split()))


def _declared(text):
    if not (block := _BLOCK.fullmatch(text)):
        return [text]
    body, struct = block.groups()
    if not struct:
        return [f"enum {member.strip()}" for member in body.split(",")]
    if "WBS_STATE_" in body:
        return [f"struct {struct}, opaque"]
    return [f"struct {struct}, field {n}: {field.strip()}" for n, field in enumerate(body.split(";")[:-1], 1)]


def present():
    return [
        line
        for path in sorted(CORE.glob("include/**/*.h"), key=lambda path: (path.name, path))
        for line in lines_of(path.read_text())
    ]


def lost():
    now = set(present())
    return [line for line in SNAPSHOT.read_text().splitlines() if line not in now]


if __name__ == "__main__":
    if gone := lost():
        sys.exit("\n".join([ONLY_ADDITIONS, "These have changed or gone:", *gone]))
    SNAPSHOT.write_text("\n".join(present()) + "\n")
