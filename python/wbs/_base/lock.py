"""A lock on an open file, which the system releases however the process ends."""

import os
import sys


def try_lock(descriptor: int) -> bool:
    """Whether the lock was free. It is on the file itself, under any of its names, and keeps no reader out."""
    if sys.platform == "win32":
        import msvcrt

        # A lock here also keeps readers out, so it lies past the data. That of filelock is on the first byte.
        os.lseek(descriptor, 1 << 40, os.SEEK_SET)
        try:
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        except PermissionError:
            return False
        return True

    from filelock import lock_descriptor

    return lock_descriptor(descriptor, blocking=False)
