"""Add what is new to the snapshot. A file from which something would go is left as it is."""

import sys

from tests.surface.snapshot import TOPICS, lacking, path_of, to_text

refused = ""
for topic, facts in TOPICS.items():
    path, present = path_of(topic), to_text(facts())
    if gone := lacking(path.read_text("utf-8") if path.exists() else "", present):
        refused += f"{path.name} is not renewed, since users rely on these:\n{gone}"
    else:
        path.write_text(present, "utf-8")
sys.exit(refused or 0)
