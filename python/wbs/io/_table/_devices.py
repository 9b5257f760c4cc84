"""What each device's export leaves unsaid. A description returns None for any other file."""

import json
import re
from dataclasses import replace
from datetime import UTC, datetime
from itertools import pairwise

from wbs._base.errors import InputError, decoding
from wbs._signals.kinds import READINGS, WAVEFORMS, Kind, recognize, words
from wbs._signals.recording import check_rate
from wbs._signals.source import check_size
from wbs.io._hints import Hints
from wbs.io._table._clock import UNIX_TIMES
from wbs.io._table._dates import to_datetime
from wbs.io._table._header import find_layout, split_rows
from wbs.io._table._layout import UNSPLIT, Layout
from wbs.io._table._numbers import is_number, plain
from wbs.io._table._text import MAX_LINE, Text
from wbs.io._units import is_unit

_HEADER_LINES = 100
_SPACELABS_ROW = re.compile(r'(?m)^(\d\d?),(\d\d?),((?:-?\d+,){4})"(\w*)".*$')
_PLUX_SENSORS = {"xyz": Kind.ACC, "pzt": Kind.RESP, "rip": Kind.RESP}
_E4_RATES = {(3, 32): "ACC", (1, 64): "BVP", (1, 4): "EDA", (1, 1): "HR"}  # by columns and Hz
_E4_UNITS = {"ACC": "g/64", "BVP": "", "EDA": "uS", "TEMP": "degC", "HR": "bpm"}


def describe(text: Text, hints: Hints) -> Layout:
    """A file's layout. Some devices write a header of their own; others write titles that need a word added."""
    for own_header in (_one_line, _opensignals, _empatica, _apple_watch, _spacelabs):
        if layout := own_header(text, hints):
            return layout
    layout = find_layout(text, hints.decimal)
    return next(filter(None, (titled(layout) for titled in (_polar, _shimmer, _movesense, _wellue))), layout)


def _one_line(text: Text, _hints: Hints) -> Layout | None:
    """A microcontroller's log: one channel, all on one line."""
    if any(line.strip() for line in text.lines[1:]):
        return None
    found = re.match(r"\s*(?:-?\d+(?:\.\d+)?([ ,;\t]) *){8}", text.lines[0])
    if not found:
        return None
    return Layout(
        text,
        UNSPLIT,
        ["column 1"],
        1,
        [[cell] for cell in re.findall(r"[-\d.]+", found[0])],
        decimal=".",
        row_end=found[1],
        rewrite=lambda block: block.replace(found[1], "\n"),
    )


def _opensignals(text: Text, _hints: Hints) -> Layout | None:
    """BITalino and biosignalsplux. A line of JSON describes each device; their columns stand side by side."""
    if not text.lines[0].startswith("# OpenSignals Text File Format"):
        return None
    titles: list[str] = []
    kinds, units = {}, {}
    with decoding("its OpenSignals header"):
        end = next(i for i, line in enumerate(text.lines, start=1) if line.startswith("# EndOfHeader"))
        devices = sorted(json.loads(text.lines[1][1:]).items(), key=lambda item: item[1].get("position", 0))
        for address, device in devices:
            sensors = device["sensor"]
            titles += map(str, device["column"][: len(device["column"]) - len(sensors)])
            for sensor, label in zip(sensors, device["label"], strict=False):
                name = re.sub("bit(rev)?$", "", sensor.lower())
                kind = _PLUX_SENSORS.get(name) or recognize(label if name in ("raw", "custom") else name)
                kinds[len(titles)] = Kind.OTHER if kind in READINGS else kind  # an "SpO2" sensor gives light
                converted = {Kind.ECG: "mV", Kind.ACC: "g"}.get(kind, "")
                units[len(titles)] = converted if device.get("convertedValues") else "counts"
                titles.append(f"{address} {label}" if len(devices) > 1 else str(label))
        first = devices[0][1]
        if len({device["sampling rate"] for _, device in devices}) > 1:
            raise InputError("its devices have different rates; export each to a file of its own")
        check_rate(fs := float(first["sampling rate"]))
        start = to_datetime(f"{first.get('date')} {first.get('time')}")
        check_size(len(titles), 0)
        rows = split_rows(text.lines[end:], " ")
    sequence = [int(row[0].partition(".")[0]) for row in rows if re.fullmatch(r"\d{1,12}(\.0*)?", row[0])]
    counts = sum(b - a == 1 for a, b in pairwise(sequence)) > 0.8 * len(rows)
    ignored = frozenset(range(len(titles))) - set(kinds)
    layout = Layout(text, " ", titles, end + 1, rows, kinds=kinds, units=units, ignored=ignored, fs=fs, start=start)
    return replace(layout, counter=0 if counts and titles[0] == "nSeq" else None, decimal=".")


def _empatica(text: Text, _hints: Hints) -> Layout | None:
    """The E4. Line 1 has the start and line 2 the rate, once for each column."""
    if len(text.lines[0]) > MAX_LINE or not (start := _e4_time(text.lines[0].split(",")[0])):
        return None
    top, *rows = split_rows(text.lines, ",")
    if top[1:] == ["IBI"]:
        return Layout(text, ",", ["time (s)", "IBI"], 2, rows or [["0", "1"]], units={1: "s"}, start=start, decimal=".")
    if len(top) == 1 and all(len(row) == 1 and _e4_time(row[0]) for row in rows):
        return Layout(text, ",", ["time"], 1, [top, *rows], event="tag", decimal=".")
    rate = re.fullmatch(r"(\d\d?)(\.0*)?", rows[0][0]) if rows and len({*top}) == len({*rows[0]}) == 1 else None
    if not rate or not (name := _E4_RATES.get((len(top), int(rate[1])))):
        return None
    if name == "EDA" and _is_e4_temperature([row[0] for row in rows[1:]], text.path.name):
        name = "TEMP"
    titles = [f"ACC_{axis}" for axis in "XYZ"] if name == "ACC" else [name]
    units = dict.fromkeys(range(len(titles)), _E4_UNITS[name])
    return Layout(text, ",", titles, 3, rows[1:], units=units, fs=float(rate[1]), start=start, decimal=".")


def _e4_time(cell: str) -> datetime | None:
    cell = cell.strip()
    if re.fullmatch(r"\d{9,10}(\.\d*)?", cell) and UNIX_TIMES[0] < float(cell) < UNIX_TIMES[1]:
        return datetime.fromtimestamp(float(cell), UTC)
    return to_datetime(f"{cell}Z") if re.fullmatch(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d+)?", cell) else None


def _is_e4_temperature(cells: list[str], file_name: str) -> bool:
    """Both it and skin conductance come at 4 Hz, but only conductance has more than two decimals."""
    if any(re.search(r"\.\d\d0{0,3}[1-9]", cell) and not re.search(r"\.\d\d(0000|9999)", cell) for cell in cells):
        return False
    return any(re.match(r"[1-9]\d", cell) for cell in cells) or "temp" in file_name.lower()


def _apple_watch(text: Text, _hints: Hints) -> Layout | None:
    """Pairs of a name and a value in the wearer's language, which end with rate, lead and unit. Then one column."""
    lines = [plain(line[:200]).rstrip(",;\t") for line in text.lines[:_HEADER_LINES]]
    top = next((i for i, line in enumerate(lines) if is_number(line.strip('"'))), 0)
    pairs = [re.fullmatch(r'[^,;\t]*(?:([,;\t])[ "]*(.*?)"?)?', line) for line in lines[:top] if line]
    values = [pair[2] or "" for pair in pairs if pair]
    rates = [re.fullmatch(r"([1-9]\d{2,3}(?:[.,]\d+)?) ?[^\W\d_]\D*", value) for value in values]
    dates = [value for value in values if re.fullmatch(r"\d{4}-\d\d-\d\d \d\d?:\d\d:\d\d.{0,6} [-+]\d{4}", value)]
    if len(values) < 4 or not (rate := rates[-3]) or not (last := pairs[-1]) or not last[1]:
        return None
    if not dates and not any(re.match(r"Watch\d", value) for value in values):
        return None
    # The Health app does not always quote a decimal comma.
    has_comma = any(re.search(r"\d,\d", line) for line in text.lines[top:])
    separator = UNSPLIT if has_comma and last[1] == "," else last[1]
    return Layout(
        text,
        separator,
        [values[-2] or "Lead I"],
        top + 1,
        split_rows(text.lines[top:], separator),
        kinds={0: Kind.ECG},
        units={0: values[-1] if is_unit(values[-1]) else "uV"},  # which some languages spell in their own script
        fs=float(rate[1].replace(",", ".")),
        start=to_datetime(dates[-1]) if dates else None,
        decimal="," if has_comma else ".",
    )


def _spacelabs(text: Text, hints: Hints) -> Layout | None:
    """An .abp file: a field a line, with the date among them; then hour, minute, four values and an error code."""
    lines = text.lines[:_HEADER_LINES]
    top = next((i for i, line in enumerate(lines) if _SPACELABS_ROW.match(line)), 0)
    if not top or not lines[top - 1].strip().isdigit():
        return None

    def rewrite(block: str) -> str:
        return _SPACELABS_ROW.sub(lambda row: f"{row[1]}:{row[2]},{row[3]}" if not row[4] else "", block)

    start = next(filter(None, (to_datetime(line, hints.date_order) for line in lines[:top])), None)
    rows = split_rows([rewrite(line) for line in text.lines[top:] if _SPACELABS_ROW.match(line)], ",")
    # A mean pressure is above the diastolic, which tells the order of the two.
    middle = ["MAP", "DIA"] if sum(int(row[2]) - int(row[3]) for row in rows) >= 0 else ["DIA", "MAP"]
    units = dict(enumerate(["mmHg", "mmHg", "mmHg", "bpm"], start=1))
    return Layout(text, ",", ["time", "SYS", *middle, "HR"], top + 1, rows, units=units, start=start, rewrite=rewrite)


def _polar(layout: Layout) -> Layout | None:
    """Polar Sensor Logger, whose numbered channels are photodiodes."""
    if words(layout.titles[0]) != "phone timestamp":
        return None
    optical = {at: Kind.PPG for at, title in enumerate(layout.titles) if re.fullmatch(r"channel \d+", words(title))}
    return replace(layout, kinds=optical, decimal=".")


def _shimmer(layout: Layout) -> Layout | None:
    """Consensys begins each title with the device's name, which its owner chose and which may be "ECG"."""
    stamps = (re.fullmatch(r"(.+_)Timestamp\w*_(UN)?CAL", title.replace("System_", "")) for title in layout.titles)
    if not (stamp := next(filter(None, stamps), None)):
        return None
    named = {at: title.removeprefix(stamp[1]) for at, title in enumerate(layout.titles) if "Timestamp" not in title}
    # Its rates and intervals fill every row, with -1 between the beats.
    kinds = {at: Kind.OTHER if recognize(name) in READINGS else recognize(name) for at, name in named.items()}
    return replace(layout, kinds=kinds)


def _movesense(layout: Layout) -> Layout | None:
    """A title line, then the sensor's milliseconds and one channel: an ECG, unless the title names another."""
    if [words(title) for title in layout.titles] != ["timestamp", "sample"] or not layout.preamble.strip():
        return None
    named = recognize(layout.preamble)
    is_uptime = layout.holds(0, re.compile(r"\d{1,10}([.,]\d{0,2})?").fullmatch)
    return replace(layout, kinds={1: named if named in WAVEFORMS else Kind.ECG}, units={0: "ms"} if is_uptime else {})


def _wellue(layout: Layout) -> Layout | None:
    """Oximeters, where a value with all its bits set is no reading."""
    return replace(layout, no_reading=("255", "65535")) if "pr reminder" in map(words, layout.titles) else None
