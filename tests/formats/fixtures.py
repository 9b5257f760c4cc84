"""Files as the first release wrote them. Users have their like, so they are never edited or made again."""

import zlib
from pathlib import Path

VERSION_1 = Path(__file__).with_name("version_1")


def of_a_later_release(storage, address):
    """A device's storage, with format 2 in the head of the settings at that address."""
    head = b"\2" + storage[address + 1 : address + 75]
    return storage[:address] + head + zlib.crc32(head).to_bytes(4, "little") + storage[address + 79 :]
