"""The capture file, which keeps what came from a device."""
