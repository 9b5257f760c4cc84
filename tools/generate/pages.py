"""The tables of the wire protocol."""

from tools.generate.schema import Entry, Field, File


def _type(item: Field) -> str:
    text = {"bytes": "u8", "text": "u8"}.get(item.base, item.base)
    if item.base in ("enum", "record", "set"):
        text = "set of " * (item.base == "set") + f"[{item.target.name}](#{item.target.name.lower()})"
    sizes = " by ".join(map(str, item.shape))
    return f"list of up to {sizes} {text}" if item["count"] else f"{sizes} {text}".strip()


def _meaning(enum: Entry, member: str) -> str:
    stand_in = (enum["stand_ins"] or {}).get(member)
    return ". ".join(
        filter(None, [enum.members()[member], stand_in and f"An addition, for which {stand_in} stands in"])
    )


def _section(entry: Entry) -> str:
    lead = f"Type {entry['number']}. " * (entry.kind == "message") + (entry["doc"] or "")
    if entry.kind == "enum":
        rows = [("Number", "Name", "Meaning")] + [
            (str(n), name, _meaning(entry, name)) for n, name in enumerate(entry.members())
        ]
    elif entry["some_of"]:
        lead, rows = f"{lead} For each field of {entry['some_of']} comes a bool, and the field if that is 1.", []
    else:
        rows = [("Field", "Type", "Meaning")] + [
            (f.name, _type(f) + ", an addition" * bool(f["added"]), f.meaning()) for f in entry.fields()
        ]
    lines = [f"| {' | '.join(row)} |" for row in rows]
    table = "\n".join([lines[0], "|---|---|---|", *lines[1:]]) if len(rows) > 1 else ""
    return "\n\n".join(filter(None, [f"### {entry.name}", lead, table]))


def messages(file: File) -> str:
    """Each message, and then what they are made of."""
    entries = file.all("message")
    for entry in entries:  # which grows
        named = (
            [] if entry.kind == "enum" else [f.target for f in entry.fields() if f.base in ("enum", "record", "set")]
        )
        entries += [target for target in dict.fromkeys(named) if target not in entries]
    parts = [
        "# Messages",
        "These are the bodies of the [wire protocol](../protocol.md)'s frames, with their fields in order.",
    ]
    for title, kinds in {"Types": ["message"], "Records": ["record", "config"], "Enumerations": ["enum"]}.items():
        parts += [f"## {title}", *(_section(entry) for entry in entries if entry.kind in kinds)]
    return "\n\n".join(parts) + "\n"
