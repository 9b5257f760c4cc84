"""A serial port that opens again by itself, and says why it would not open."""

import errno
import os
import queue
import socket
import threading
import time
from contextlib import suppress
from pathlib import Path

import serial
from serial.tools import list_ports

from wbs._base.errors import InputError

USUAL_BAUD = 115_200
_HIGHEST_BAUD = 100_000_000
_POLL_SECONDS = 0.02
_REOPEN_SECONDS = 0.25
_WRITE_SECONDS = 1.0
_LARGEST_READ = 1 << 18  # bytes, so that a flood cannot hold up the caller
# Seconds of silence, seconds between probes, and probes. macOS has its own name for the first.
_KEEPALIVE = {"TCP_KEEPIDLE": 10, "TCP_KEEPALIVE": 10, "TCP_KEEPINTVL": 5, "TCP_KEEPCNT": 3}


def ports() -> dict[str, str]:
    """This computer's serial ports, each with its description."""
    return {
        port.device: "" if port.description == "n/a" else port.description for port in sorted(list_ports.comports())
    }


class Port:
    """Only the first opening raises `InputError`. One thread reads, and any may write.

    `fault` says why the port is away, and is empty while it is there.
    """

    def __init__(self, name: str | os.PathLike[str], baud: int = USUAL_BAUD) -> None:
        if not 0 < baud <= _HIGHEST_BAUD:
            raise InputError(f"the baud rate must be from 1 to {_HIGHEST_BAUD}, not {baud}")
        self.name, self._baud = os.fspath(name), baud
        self.fault = ""
        self.reconnections = 0
        self._closed = False
        self._reopen_at = 0.0
        self._lock = threading.Lock()
        self._serial: serial.Serial | None = _opened(self.name, baud)

    def read(self, timeout: float) -> bytes:
        """What has come, as soon as there is any; nothing after `timeout` seconds."""
        deadline = time.monotonic() + timeout
        while not (data := self._waiting()) and (left := deadline - time.monotonic()) > 0:
            time.sleep(min(left, _POLL_SECONDS))
        return data

    def write(self, data: bytes) -> None:
        """Bytes for a device that is away or not reading are lost, as on a wire."""
        with self._lock, suppress(OSError, queue.Full):  # an unplug shows at the next read; loop:// fills up
            if self._serial:
                self._serial.write(data)

    def close(self) -> None:
        """For good."""
        with self._lock:
            self._closed = True
            self._drop("the port is closed")

    def _waiting(self) -> bytes:
        # pyserial's blocking read discards what it has gathered when the device goes, so this one never blocks.
        data = bytearray()
        with self._lock:
            if self._closed:
                raise InputError(f"{self.name} is closed")
            if self._serial is None and time.monotonic() >= self._reopen_at:
                self._reopen()
            try:
                while self._serial and len(data) < _LARGEST_READ and (part := self._serial.read(1 << 14)):
                    data += part
            except OSError:
                self._drop(f"{self.name} was unplugged")
        return bytes(data)

    def _reopen(self) -> None:
        try:
            self._serial = _opened(self.name, self._baud, first=False)
        except InputError as error:
            self._drop(str(error))
        else:
            self.fault = ""
            self.reconnections += 1

    def _drop(self, fault: str) -> None:
        # At once: while it is held open, a USB device comes back under another name.
        if self._serial:
            with suppress(OSError):
                self._serial.close()
        self._serial, self.fault, self._reopen_at = None, fault, time.monotonic() + _REOPEN_SECONDS


def _opened(name: str, baud: int, *, first: bool = True) -> serial.Serial:
    write_timeout = None if name.lower().startswith("rfc2217://") else _WRITE_SECONDS  # which refuses one
    try:
        port = serial.serial_for_url(name, baudrate=baud, timeout=0, write_timeout=write_timeout, exclusive=True)
    except Exception as error:  # pyserial lets through those of termios and of its URL parsers too
        raise InputError(_explained(name, error, list_others=first)) from None
    # A server that lost its power never hangs up, and pyserial would wait for ever. It has no public way to the socket.
    if isinstance(network := getattr(port, "_socket", None), socket.socket):
        with suppress(OSError):
            network.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
            for option in _KEEPALIVE.keys() & vars(socket):
                network.setsockopt(socket.IPPROTO_TCP, getattr(socket, option), _KEEPALIVE[option])
    return port


def _explained(name: str, error: Exception, *, list_others: bool) -> str:
    cause = error.__context__ or error
    if "://" in name:
        if isinstance(cause, ConnectionError | TimeoutError | socket.gaierror):
            return f"nothing answers at {name} ({cause.strerror or cause}); check the address and start its server"
        return f"{name} does not open ({error}); a URL looks like socket://HOST:PORT or rfc2217://HOST:PORT"
    number = getattr(cause, "errno", None)
    # Windows gives its error only as text, and calls a busy port forbidden.
    if number in (errno.EBUSY, errno.EAGAIN) or "PermissionError(" in str(error):
        return f"{name} is busy; close the program that has it, such as a serial monitor or another wbs"
    if number in (errno.EACCES, errno.EPERM):
        return f"you may not use {name}; {_way_in(name)}"
    if number in (errno.ENOENT, errno.ENODEV, errno.ENXIO) or "FileNotFoundError(" in str(error):
        others = ", ".join(ports()) if list_others else ""
        return f"there is no port {name}; plug the device in" + (f", or take one of {others}" if others else "")
    if number == errno.EISDIR or cause.args[:1] == (errno.ENOTTY,):
        return f"{name} is not a serial port; `wbs record` lists the ports"
    return f"{name} does not open ({error}); check the baud rate, or plug the device in again"


def _way_in(name: str) -> str:
    with suppress(OSError, KeyError, NotImplementedError):
        status = Path(name).stat()
        if status.st_gid and status.st_mode & 0o060 == 0o060:
            return f"join its group with `sudo usermod -aG {Path(name).group()} $USER`, and log in again"
    return "ask its owner for the right to read and write it"
