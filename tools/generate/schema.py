"""Reads schema/*.toml."""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[2]
TIMES = ("instant", "second", "clock")
BOUNDS = {"min": ">=", "above": ">", "max": "<=", "below": "<", "capacity": "<="}
RECORDS = ("config", "record", "message")
_KEYS = {
    "constant": "type value c",
    "enum": "c c_prefix python_class nodiscard members member fields_of stand_ins",
    "record": "c c_defaults dataclass python_class columns field number some_of",
    "field": "type unit default missing signal not_in flatten c_pointer python_name keys count added "
    + " ".join(BOUNDS),
    "stage": "class header signals input config event query update details c_state refusal",
    "device": "class config c_state",
}


def snake(name: str) -> str:
    """`alarm_kind` for `AlarmKind` or `kAlarmKind`."""
    return re.sub(r"(?<=.)(?=[A-Z])", "_", re.sub(r"^k(?=[A-Z])", "", name)).lower()


def camel(name: str) -> str:
    """`AlarmKind` for `alarm_kind`."""
    return "".join(word.capitalize() for word in name.split("_"))


@dataclass(eq=False)
class Entry:
    """One table of a schema file. A key that it lacks reads as None."""

    file: "File"
    kind: str
    name: str
    keys: dict[str, Any]

    def __post_init__(self) -> None:
        if unknown := self.keys.keys() - {"doc", *_KEYS["record" if self.kind in RECORDS else self.kind].split()}:
            raise ValueError(f"schema/{self.file.name}.toml: {self.name} has the unknown key {min(unknown)}")

    def __getitem__(self, key: str) -> Any:
        return self.keys.get(key)

    def fields(self, language: str = "") -> list["Field"]:
        """Those that the language has, with those of a flattened record in its place."""
        if self["some_of"]:
            return self.file.find(self["some_of"]).fields()
        found = []
        for name, keys in (self["field"] or {}).items():
            item = Field(self.file, "field", name, keys, name)
            if language in (item["flatten"] or ()):
                found += [
                    Field(f.file, f.kind, f.name, f.keys, f"{name}.{f.path}") for f in item.target.fields(language)
                ]
            elif language not in (item["not_in"] or ()) and (item.base != "callback" or language == "c"):
                found.append(item)
        return found

    def members(self) -> dict[str, str]:
        """An enumeration's names, with what each means."""
        if self["fields_of"]:
            return dict.fromkeys([*(item.name for item in self.file.find(self["fields_of"]).fields()), "none"], "")
        return self["member"] or dict.fromkeys(self["members"], "")

    def signals(self) -> dict[str, str]:
        """A stage's, each with what fixes its number of channels."""
        return {name: width for name, _, width in (s.rstrip("]").partition("[") for s in self["signals"] or ())}

    def typed(self, name: str, type_name: str) -> "Field":
        """A field that stands in no record, such as a stage's input."""
        return Field(self.file, "field", name, {"type": type_name}, name)

    def columns(self) -> Iterator[tuple["Field", str]]:
        """An event's columns in Python, each with its C++ expression. Those that `columns` lists come first."""
        rest = {item["python_name"] or item.name: item for item in self.fields("python")}
        for column in self["columns"] or ():
            if column in rest:
                item = rest.pop(column)
                yield item, f"it.{item.path}"
            else:
                type_name, name, _, expression = (column if "=" in column else f"i64 {column} = row.channel").split(
                    " ", 3
                )
                rest.pop(name, None)
                yield self.typed(name, type_name), expression
        yield from ((item, f"it.{item.path}") for item in rest.values())


@dataclass(eq=False)
class Field(Entry):
    """A field, or a constant. `path` leads to it from the record in C++."""

    path: str = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        self.base, _, self._argument = self["type"].partition("[")[0].rstrip(">").partition("<")
        self.shape = [int(size) for size in re.findall(r"\[(\d+)\]", self["type"])]
        if self.base[0].isupper() or "." in self.base:
            self._argument = self.base
            self.base = "enum" if self.target.kind == "enum" else "record"

    @property
    def target(self) -> Entry:
        """The enumeration or record that the type names."""
        return self.file.find(self._argument)

    def bounds(self) -> dict[str, Any]:
        """By their keys."""
        return {key: self[key] for key in BOUNDS if key in self.keys}

    def resolved(self, value: Any) -> Any:
        """A constant's value in place of its name."""
        return self.file.find(value)["value"] if is_constant(value) else value

    def meaning(self, *, with_default: bool = False) -> str:
        """Its unit, range and `doc`, as one phrase."""
        words = {"min": "from", "max": "up to", "capacity": "up to", "above": "above", "below": "below"}
        bounds = {words[key]: self.resolved(value) for key, value in self.bounds().items() if value != float("inf")}
        parts = ["Hz" if self.base == "rate" else self["unit"], *(f"{word} {bound}" for word, bound in bounds.items())]
        if self.base == "set":
            parts.append(f"a bit for each {self.target.name}")
        if with_default and (default := self.resolved(self["default"])) and self.base not in ("enum", "set"):
            parts.append(f"{default} by default")
        return ". ".join(filter(None, [", ".join(filter(None, parts)).replace(", up to", " to"), self["doc"]]))


def is_constant(value: Any) -> bool:
    """Whether a default or a bound is a constant's name."""
    return isinstance(value, str) and bool(re.fullmatch(r"(\w+\.)?k[A-Z]\w*", value))


@dataclass(eq=False)
class File:
    """`part` is its folder in the core."""

    name: str
    part: str
    namespace: str
    entries: dict[str, Entry] = field(default_factory=dict)

    def all(self, *kinds: str) -> list[Any]:
        """The entries of these kinds, in the file's order."""
        return [entry for entry in self.entries.values() if entry.kind in kinds]

    def find(self, name: str) -> Entry:
        """By `Name`, or by `file.Name` from another file."""
        other, _, own = name.rpartition(".")
        if own not in (entries := (load(other) if other else self).entries):
            raise ValueError(f"schema/{self.name}.toml names {name}, which is not declared")
        return entries[own]

    def uses(self, language: str = "") -> list["File"]:
        """The other files whose types or constants its records name."""
        items = [item for record in self.all(*RECORDS) for item in record.fields(language)]
        files = {item.target.file for item in items if item.base in ("enum", "record", "set", "callback")}
        values = [value for item in items for value in (item["default"], *item.bounds().values()) if not language]
        return sorted({*files, *(self.find(v).file for v in values if is_constant(v))} - {self}, key=lambda f: f.name)


@cache
def load(name: str) -> File:
    """One file."""
    text = (ROOT / f"schema/{name}.toml").read_text("utf-8")
    tables = tomllib.loads(text)
    file = File(name, tables["part"], tables.get("namespace", f"wbs::{tables['part']}"))
    # TOML gathers tables by kind, but a C declaration must come before its use.
    for kind, title in re.findall(r"^\[(\w+)\.(\w+)\]$", text, re.MULTILINE):
        file.entries[title] = (Field if kind == "constant" else Entry)(file, kind, title, tables[kind][title])
    return file


def files() -> list[File]:
    """All of them."""
    return [load(path.stem) for path in sorted(ROOT.glob("schema/*.toml"))]
