"""Python's constants, enumerations, dataclasses and dtypes, and what it needs to open each stage."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from tools.generate.schema import RECORDS, TIMES, Entry, Field, File, is_constant, snake

_IMPORTS = """from dataclasses import dataclass
from enum import StrEnum
from math import inf, nan
from typing import Annotated, Literal

from wbs._core.fields import TEXT, by_name, check_range, check_rate, one_of, or_missing, set_of
from wbs._core.stage import INSTANT, Stage
"""
_FIRST_COMMAND = 64


class Module:
    """One file's. `wanted` are the records, of any file, that need a dataclass."""

    def __init__(self, file: File, wanted: set[Entry]) -> None:
        self._file, self._wanted, self._imports = file, wanted, set[str]()

    def text(self) -> str:
        """With more imports than it needs, which the formatter drops."""
        write = {"constant": self._constant, "enum": self._enum, "stage": self._stage}
        entries = [e for e in self._file.all(*write, *RECORDS) if e.kind in write or e in self._wanted]
        parts = [write.get(entry.kind, self._dataclass)(entry) for entry in entries]
        if messages := self._file.all("message"):
            numbered = ", ".join(f"{message['number']}: {self._name(message)}" for message in messages)
            reports = " | ".join(self._name(message) for message in messages if message["number"] < _FIRST_COMMAND)
            parts.append(f"Report = {reports}\nMESSAGES: dict[int, type] = {{{numbered}}}")
        return "\n".join([_IMPORTS + "".join(self._imports), *parts])

    def _name(self, entry: Entry, name: str = "") -> str:
        name = name or entry["python_class"] or entry.name
        if entry.file is not self._file:
            # Two files may give a class the same name.
            self._imports.add(f"from wbs._core.generated import {entry.file.name} as _{entry.file.name}\n")
            return f"_{entry.file.name}.{name}"
        return name

    def _names(self, enum: Entry) -> str:
        name = snake(enum.name).upper()
        return self._name(enum, name[:-1] + "IES" if name.endswith("Y") else name + "E" * (name[-1] in "SH") + "S")

    def _member(self, enum: Entry, name: str) -> str:
        if enum["python_class"]:
            return "None" if name == "none" else f"{self._name(enum)}.{name.upper()}"
        return repr("" if name == "none" else name)

    def _constant(self, entry: Field) -> str:
        return f"{snake(entry.name).upper()} = {self._value(entry, entry['value'])}"

    def _enum(self, enum: Entry) -> str:
        members = ", ".join(self._member(enum, name) for name in enum.members())
        if not enum["python_class"]:
            return f"{enum.name} = Literal[{members}]\n{self._names(enum)}: tuple[{enum.name}, ...] = ({members})\n"
        lines = "".join(f"    {name.upper()} = {name!r}\n" for name in enum.members() if name != "none")
        return (
            f"class {self._name(enum)}(StrEnum):\n{_docstring(enum['doc'])}{lines}{self._names(enum)} = ({members})\n"
        )

    def _value(self, item: Field, value: Any) -> str:
        if isinstance(value, list):
            return f"({''.join(f'{self._value(item, each)}, ' for each in value)})"
        if is_constant(value):
            return self._name(item.file.find(value), snake(value.rpartition(".")[2]).upper())
        if value == {}:
            return f"{self._name(item.target)}()"
        return self._member(item.target, value) if isinstance(value, str) else repr(value)

    def _hint(self, item: Field) -> str:
        hint = {"bool": "bool", "bytes": "bytes", "text": "Annotated[str, TEXT]"}.get(item.base, "int")
        if item.base in ("f32", "rate", *TIMES):
            hint = "float"
        elif item.base == "record":
            hint = self._name(item.target)
        elif item.base == "set":
            hint = f"Annotated[tuple[str, ...], set_of({self._names(item.target)})]"
        elif item.base == "enum":
            own = self._name(item.target) + " | None" * ("none" in item.target.members())
            hint = f"Annotated[{own if item.target['python_class'] else 'str'}, one_of({self._names(item.target)})]"
        if "missing" in item.keys:
            return f"Annotated[{hint} | None, or_missing({self._value(item, item['missing'])})]"
        if item["keys"]:
            return f"Annotated[dict[str, {hint}], by_name({self._names(item.file.find(item['keys']))}, {hint})]"
        depth = 0 if item.base in ("bytes", "text") else len(item.shape)
        return "tuple[" * depth + hint + ", ...]" * depth

    def _dataclass(self, record: Entry) -> str:
        flags = (record["dataclass"] or ("slots kw_only" if record.kind == "message" else "frozen kw_only")).split()
        options = [f"{flag}=True" for flag in flags if flag in ("frozen", "slots", "kw_only")]
        lines, notes = [], []
        for item in record.fields("python"):
            line = f"{item['python_name'] or item.name}: {self._hint(item)}"
            if record["some_of"] or "missing" in item.keys:
                line += " | None" * bool(record["some_of"]) + " = None"
            elif "default" in item.keys and "required" not in flags:
                line += f" = {self._value(item, item['default'])}"
            lines.append(line)
            if meaning := item.meaning():
                notes += textwrap.wrap(f"{line.partition(':')[0]}: {meaning}", 112, subsequent_indent="    ")
        if "unchecked" not in flags and (checks := list(self._checks(record))):
            lines += ["", "def __post_init__(self) -> None:", *(f"    {check}" for check in checks)]
        head = (
            f"@dataclass({', '.join(options + ['eq=False'] * ('by_identity' in flags))})\nclass {self._name(record)}:"
        )
        doc = _docstring(record["doc"] or f"`{record.name}` of schema/{record.file.name}.toml.", notes)
        return f"{head}\n{doc}" + "".join(f"    {line}\n" for line in lines)

    def _checks(self, record: Entry) -> Iterator[str]:
        widths = {width for stage in record.file.all("stage") for width in stage.signals().values()}
        for item in record.fields("python"):
            if item.base == "rate":
                yield f"check_rate(self.rate_hz, {self._value(item, item['min'])}, {item['signal']!r})"
            elif item.bounds() and item.name not in widths:  # which users give as an array's shape
                stated = {key.replace("capacity", "max"): item.resolved(v) for key, v in item.bounds().items()}
                bounds = "".join(f", {key}={value!r}" for key, value in stated.items())
                yield f"check_range(self, {item.name!r}, {item['unit'] or ''!r}{bounds})"

    def _stage(self, stage: Entry) -> str:
        config, event = stage.file.find(stage["config"]), stage.file.find(stage["event"])
        keys = {"name": repr(stage.name), "settings": self._name(config), "config": _packed(config)}
        keys |= {"signals": repr(stage.signals())} if stage.signals() else {}
        keys |= {"input": _packed(stage.file.find(stage["input"].split()[0]))} if stage["input"] else {}
        keys |= {"event": _packed(event), "table": _table(event)} if event.name != "Block" else {}
        keys |= {"answer": _column(stage.typed("", stage["query"]["type"]))} if stage["query"] else {}
        keys |= {key: _packed(stage.file.find(stage[key]["type"])) for key in ("update", "details") if stage[key]}
        keys |= {"refusal": repr(stage["refusal"])} if stage["refusal"] else {}
        return f"{stage.name.upper()} = Stage({''.join(f'{key}={value}, ' for key, value in keys.items())})\n"


def _docstring(text: str, attributes: Sequence[str] = ()) -> str:
    first, _, rest = text.replace(". ", ".\n", len(text) > 108).partition("\n")
    parts = [first, "\n".join(textwrap.wrap(rest, 112)), "\n    ".join(["Attributes:", *attributes]) * bool(attributes)]
    body = "\n\n".join(filter(None, parts))
    return textwrap.indent(f'"""{body}' + "\n" * (body != first) + '"""\n\n', "    ")


def _dtype(items: Iterable[tuple[str, str, list[int]]]) -> str:
    return (
        "[" + ", ".join(f"({name!r}, {code}{f', {tuple(shape)}' * bool(shape)})" for name, code, shape in items) + "]"
    )


def _packed(record: Entry) -> str:
    """As boards/packed.hpp moves it."""

    def code(item: Field) -> str:
        if item.base in TIMES:
            return "INSTANT"
        return _packed(item.target) if item.base == "record" else repr("f4" if item.base in ("f32", "rate") else "i8")

    return _dtype((item.name, code(item), item.shape) for item in record.fields())


def _column(item: Field) -> str:
    if item.base == "record":
        return _table(item.target)
    return repr("f8" if item.base in ("f32", *TIMES) else "?" if item.base == "bool" else "i8")


def _table(record: Entry) -> str:
    """As cpp/rows.hpp writes it."""
    return _dtype((item["python_name"] or item.name, _column(item), item.shape) for item, _ in record.columns())


def needing_classes(files: list[File]) -> set[Entry]:
    """Messages, settings and records that ask for one, and all that these hold."""
    found = {e for file in files for e in file.all(*RECORDS) if e.kind != "record" or e["dataclass"]}
    while more := {f.target for record in found for f in record.fields("python") if f.base == "record"} - found:
        found |= more
    return found
