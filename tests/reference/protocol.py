"""A decoder written from docs/protocol.md with the standard library. It shares nothing with the core."""

import struct
import zlib

HEADER = struct.Struct("<BBBIIII6s6s")
SETTINGS = ["7I?", "I", "80f", "B", "8f", "3f", "B15f", "4f", "?"]
# The fixed fields of each type, and the item of the list that ends it.
BODIES = {
    1: ("3B5I", None),
    2: ("Bf", "Bfi"),
    3: ("BBq", "B"),
    4: ("Bff?", None),
    5: ("17f4B7?3B5B", None),
    6: ("BfI?", "h"),
    7: ("3B?f", None),
    8: ("B??BB5f5B", None),
    9: ("q", None),
    10: ("IIBB", None),
    11: ("".join(SETTINGS), None),
    64: ("II", None),
    65: ("B", None),
    66: ("", "B"),
    67: ("q", None),
    68: ("", None),
    69: ("", None),
    70: ("", None),
    71: ("", None),
}


def unstuff(stuffed):
    packet = b""
    while stuffed:
        code = stuffed[0]
        if code > len(stuffed):
            return b""
        packet, stuffed = packet + stuffed[1:code], stuffed[code:]
        if stuffed and code < 255:
            packet += b"\0"
    return packet


def packets(data):
    """The header's numbers after the version, and the body, of each whole frame."""
    for packet in map(unstuff, data.split(b"\0")[:-1]):
        if 35 <= len(packet) <= 547 and zlib.crc32(packet[:-4]).to_bytes(4, "little") == packet[-4:] and packet[0] == 1:
            _, *numbers, time, clock = HEADER.unpack_from(packet)
            yield [*numbers, *(int.from_bytes(each, "little", signed=True) for each in (time, clock))], packet[31:-4]


def fields(number, body):
    """Every number in the body, in order."""
    found = []

    def take(layout):
        nonlocal body
        found.extend(struct.unpack_from(f"<{layout}", body))
        body = body[struct.calcsize(f"<{layout}") :]

    fixed, item = BODIES[number]
    take(fixed)
    if item:
        take("B")
        take(item * found[-1])
    for setting in SETTINGS if number == 69 else []:
        take("?")
        take(setting if found[-1] else "")
    assert not body
    return found
