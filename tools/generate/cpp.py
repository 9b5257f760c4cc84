"""The core's C++: structs, enumerations, field lists and range checks; and the lists of stages and columns."""

import math
from collections.abc import Iterator
from typing import Any

from tools.generate.schema import BOUNDS, RECORDS, TIMES, Entry, Field, File, camel, is_constant

NUMBERS = {f"{sign[:1] or 'i'}{bits}": f"{sign}int{bits}_t" for sign in ("", "u") for bits in (8, 16, 32, 64)}
NUMBERS |= {"size": "size_t", "set": "uint8_t", "bytes": "uint8_t", "text": "uint8_t"}
PLAIN = {"f32": "float", "rate": "float", "bool": "bool", "pointer": "const float*"}


def comment(text: str | None) -> str:
    """Lines of their own."""
    return "".join(f"// {line}".rstrip() + "\n" for line in (text or "").splitlines())


def remarked(code: str, remark: str) -> str:
    """With the remark behind it if that is short, or else above it."""
    return f"{code}  // {remark}\n" if remark and len(code + remark) < 100 else f"{comment(remark)}{code}\n"


def header_of(file: File) -> str:
    """As an include names it."""
    return f"wbs/{file.part}/generated/{file.name}.hpp"


def named(entry: Entry, seen_from: File | None = None) -> str:
    """The name, with as much of its namespace as is needed."""
    local = entry.file.namespace in ("wbs", seen_from and seen_from.namespace)
    name = entry["class"] or entry.name
    return name if local else f"{entry.file.part}::{name}"


def _type(item: Field) -> str:
    if item.base in ("enum", "record"):
        text = named(item.target, item.file)
    else:
        text = "Instant" if item.base in TIMES else PLAIN.get(item.base) or f"std::{NUMBERS[item.base]}"
    for size in reversed(item.shape):
        text = f"std::array<{text}, {size}>"
    return text


def _value(item: Field, value: Any) -> str:
    if item.base == "set":
        return str(sum(1 << list(item.target.members()).index(name) for name in value))
    if isinstance(value, list):
        return "{{" + ", ".join(_value(item, each) for each in value) + "}}"
    if is_constant(value):
        return named(item.file.find(value), item.file)
    if isinstance(value, str):
        return f"{named(item.target, item.file)}::k{camel(value)}" if item.base == "enum" else f"it.{value}"
    if item.base in ("f32", "rate"):
        return f"{float(value)}F" if math.isfinite(value) else "math::kNan" if math.isnan(value) else "math::kInfinity"
    return str(value).lower()


def _enumeration(name: str, members: list[str], attribute: str = "") -> str:
    return f"enum class {attribute}{name} : std::uint8_t {{\n{''.join(members)}}};\n"


def _enum(entry: Entry) -> str:
    members = [remarked(f"k{camel(name)},", doc) for name, doc in entry.members().items()]
    text = comment(entry["doc"]) + _enumeration(entry.name, members, "[[nodiscard]] " * bool(entry["nodiscard"]))
    last = f"{entry.name}::k{camel([*entry.members()][-1])}"
    text += f"constexpr {entry.name} last_of({entry.name}) {{ return {last}; }}\n"
    if stand_ins := entry["stand_ins"]:
        pairs = ([f"{entry.name}::k{camel(name)}" for name in pair] for pair in stand_ins.items())
        cases = "".join(f"if (it == {new}) return {old};" for new, old in pairs)
        text += f"constexpr {entry.name} stand_in_for({entry.name} it) {{{cases} return it; }}\n"
    return text


def _struct(record: Entry) -> Iterator[str]:
    lines = [f"static constexpr Type kType = Type::k{record.name};\n"] * (record.kind == "message")
    visits = []
    for n, item in enumerate(record.fields()):
        if record["some_of"]:
            visits.append(f'visit.optional("{item.name}", it.values.{item.name}, it.present[{n}]);')
            continue
        if item["count"]:
            lines.append(f"std::uint8_t {item['count']}{{}};\n")
        default = item.keys.get("default", item["missing"])
        start = "{}" if default in (None, {}) else f" = {_value(item, default)}"
        lines.append(remarked(f"{_type(item)} {item.name}{start};", item.meaning()))
        call, count = (".list", f", it.{item['count']}") if item["count"] else ("", "")
        if item["added"]:
            call, count = ".added", f", {record.name}{{}}.{item.name}"
        visits.append(f'visit{call}("{item.name}", it.{item.name}{count});')
    if record["some_of"]:
        lines.append(f"std::array<bool, {len(visits)}> present{{}};\n{record['some_of']} values;\n")
    yield f"{comment(record['doc'])}struct {record.name} {{\n{''.join(lines)}}};\n"
    arguments = f"Visitor& visit, {record.name}& it" if visits else f"Visitor&, {record.name}&"
    yield f"template <class Visitor>\nvoid fields({arguments}) {{{' '.join(visits)}}}\n"
    if has_check(record):
        yield f"inline Status check(const {record.name}& it) {{{' '.join(_checks(record))} return Status::kOk; }}\n"


def has_check(record: Entry) -> bool:
    """Whether it is a setting, and any of its fields can be out of range."""
    is_setting = record.kind == "config" or any(item.bounds() for item in record.fields())
    return is_setting and any(_checks(record))


def _checks(record: Entry) -> Iterator[str]:
    for item in record.fields():
        value, bounds = f"it.{item.name}", item.bounds()
        if item.base == "record" and has_check(item.target):
            yield f"if (const Status status = check({value}); status != Status::kOk) return status;"
        if capacity := bounds.pop("capacity", None):
            yield f"if ({value} > {_value(item, capacity)}) return Status::kOverCapacity;"
        holds = [f"{value} {BOUNDS[key]} {_value(item, bound)}" for key, bound in bounds.items()]
        holds += [f"{value} <= static_cast<float>(kMaxRateHz)"] * (item.base == "rate")
        holds += [f"{value} <= last_of({value})"] * (item.base == "enum" and not item.shape)
        holds += [f"{value} < {1 << len(item.target.members())}"] if item.base == "set" else []
        given = f"!math::is_nan({value}) && " * ("missing" in item.keys)
        status = "kBadRate" if item.name == "rate_hz" else "kBadParameter"
        if holds:
            yield f"if ({given}!({' && '.join(holds)})) return Status::{status};"


def types(file: File) -> str:
    """All that one file declares."""
    basics = ["wbs/dsp/instant.hpp"] + ["wbs/dsp/status.hpp"] * (file.name != "common")
    includes = "".join(f'#include "{name}"\n' for name in sorted([*basics, *map(header_of, file.uses())]))
    parts = [f"#pragma once\n\n#include <array>\n#include <cstddef>\n#include <cstdint>\n\n{includes}"]
    parts.append(f"namespace {file.namespace} {{\n")
    if messages := file.all("message"):
        parts.append(_enumeration("Type", [f"k{message.name} = {message['number']},\n" for message in messages]))
    for entry in file.all("constant", "enum", *RECORDS):
        if entry.kind == "constant":
            value = _value(entry, entry["value"])
            parts.append(f"{comment(entry['doc'])}inline constexpr {_type(entry)} {entry.name} = {value};\n")
        else:
            parts += [_enum(entry)] if entry.kind == "enum" else _struct(entry)
    if messages:
        cases = "".join(f"case Type::k{message.name}: return use({message.name}{{}});\n" for message in messages)
        labels = "".join(f"case Type::k{message.name}:\n" for message in messages)
        parts.append(
            f"constexpr bool is_known(Type type) {{ switch (type) {{{labels} return true; }} return false; }}\n"
        )
        parts.append("// Calls `use` with a fresh body of this type, if it is known.\ntemplate <class Use>")
        parts.append(f"void with_body_of(Type type, const Use& use) {{ switch (type) {{{cases}}} }}\n")
    return "\n".join([*parts, f"}}  // namespace {file.namespace}\n"])


def stages(entries: list[Entry]) -> str:
    """What lets the bindings and the emulator's runner drive any stage."""
    includes = sorted({f'#include "wbs/{stage.file.part}/{stage["header"]}.hpp"\n' for stage in entries})
    parts = [f'#pragma once\n\n#include "../stage_entry.hpp"\n{"".join(includes)}', "namespace wbs::stages {\n"]
    for stage in entries:
        given = f", {named(stage.file.find(stage['input'].split()[0]))}" if stage["input"] else ""
        lines = [f'static constexpr const char* kName = "{stage.name}";']
        if signals := stage.signals():
            arguments = (f"signals[{n}]" + ".samples" * (width != "any") for n, width in enumerate(signals.values()))
            lines.append("static void push(Class& stage, const Frames* signals, std::size_t count, Sink<Event> sink) {")
            lines.append(f"stage.push({', '.join(arguments)}, count, sink); }}")
        if query := stage["query"]:
            lines.append(f"static auto ask(const Class& stage) {{ return stage.{query['name']}(); }}")
        if details := stage["details"]:
            lines.append(f"static decltype(auto) details(const Class& stage) {{ return stage.{details['name']}(); }}")
        if update := stage["update"]:
            lines.append(f"using Update = {named(stage.file.find(update['type']))};")
            lines.append(
                f"static Status update(Class& stage, const Update& it) {{ return stage.{update['name']}(it); }}"
            )
        parts.append(f"struct {camel(stage.name)}Entry : Entry<{named(stage)}{given}> {{{' '.join(lines)}}};\n")
    uses = " ".join(f"use({camel(stage.name)}Entry{{}});" for stage in entries)
    return "\n".join(
        [*parts, f"template <class Use>\nvoid for_each(const Use& use) {{{uses}}}\n", "}  // namespace wbs::stages\n"]
    )


def columns(tables: list[Entry]) -> str:
    """How each event becomes a row of its NumPy table."""
    parts = ['#pragma once\n\n#include "../../firmware_shared/boards/generated/stages.hpp"\n#include "../rows.hpp"\n']
    parts.append("namespace wbs::host {\n")
    for record in tables:
        cells = (f"row.{'add' if f.base not in TIMES[1:] else f.base}({value});" for f, value in record.columns())
        parts.append(f"inline void add_columns(Rows& row, const {named(record)}& it) {{{' '.join(cells)}}}\n")
    return "\n".join([*parts, "}  // namespace wbs::host\n"])
