"""One request to a monitoring center."""

import http.client
import json
import os
import re
import ssl
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

from wbs._base.errors import InputError
from wbs._base.network import is_loopback

TOKEN_VARIABLE = "WBS_CENTER_TOKEN"
_ROUTE, _FRAMES = "/api/v1/device/frames", "application/octet-stream"
_TIMEOUT_SECONDS = 20.0
_LONGEST_TOKEN = 512
_LARGEST_REPLY = 1 << 18
_REFUSALS = {
    401: "the center refused the token, which is wrong or revoked; get a new one from its staff",
    403: "the center refused the token, which belongs to another device; get this device's from its staff",
}


class UplinkError(Exception):
    """The center has not taken the frames. The text says why."""


class Uplink:
    """The way to a center. `token` is the token itself, or a file that is read anew for each request."""

    def __init__(self, url: str, token: str | Path | None = None, location: str | None = None) -> None:
        try:
            parts = urlsplit(url)
            self._host, self._port = parts.hostname or "", parts.port
            self._host.encode("idna")
        except ValueError:
            self._host = ""
        if not (self._host and re.fullmatch(r"https?://[!-~]+", url)):
            raise InputError("--center takes the center's address, as in https://center.example.org")
        if "@" in parts.netloc or parts.query or parts.fragment:
            raise InputError("the center's address takes no password or query; give the token with --token-file")
        if parts.scheme == "http" and not is_loopback(self._host):
            raise InputError(f"{self._host} is not this computer, so the center's address must begin with https://")
        self.url, self._path = url.rstrip("/"), parts.path.rstrip("/") + _ROUTE
        self._tls = ssl.create_default_context() if parts.scheme == "https" else None
        self._token = token or os.environ.get(TOKEN_VARIABLE, "")
        if not self._token:
            raise InputError(f"the center needs the device's token; give --token-file FILE or set {TOKEN_VARIABLE}")
        self._read_token()
        self.poll_seconds = 0  # the least wait between idle requests that the center has asked for
        self._headers = {"Content-Type": _FRAMES}
        if location is not None:
            self._headers["Wbs-Location"] = _checked_location(location)

    def post(self, frames: bytes) -> bytes:
        """Return the commands that wait, once the center has committed these frames. Or raise `UplinkError`."""
        # http.client follows no redirect and uses no proxy, so the token goes to this host alone.
        connection = (
            http.client.HTTPSConnection(self._host, self._port or 443, timeout=_TIMEOUT_SECONDS, context=self._tls)
            if self._tls
            else http.client.HTTPConnection(self._host, self._port or 80, timeout=_TIMEOUT_SECONDS)
        )
        try:
            headers = self._headers | {"Authorization": f"Bearer {self._read_token()}"}
            with closing(connection):
                connection.request("POST", self._path, frames, headers)
                with connection.getresponse() as reply:
                    _check(reply)
                    pace = reply.headers.get("Wbs-Poll-Seconds", "")
                    self.poll_seconds = int(pace) if re.fullmatch(r"[0-9]{1,3}", pace) else 0
                    return reply.read(_LARGEST_REPLY)
        except InputError as error:
            raise UplinkError(str(error)) from None
        except ssl.SSLCertVerificationError as error:
            cure = "for a private authority, set SSL_CERT_FILE"
            raise UplinkError(f"the center's certificate is not trusted ({error.verify_message}); {cure}") from None
        except (OSError, http.client.HTTPException) as error:
            cause = getattr(error, "strerror", None) or type(error).__name__
            raise UplinkError(f"the center cannot be reached ({cause})") from None

    def _read_token(self) -> str:
        if isinstance(self._token, str):
            text, where = self._token, TOKEN_VARIABLE
        else:
            where = str(self._token)
            try:
                if self._token.exists() and not self._token.is_file():
                    raise InputError(f"{where} is a folder, pipe or device; name a file that holds the token")
                with self._token.open("rb") as file:
                    raw = file.read(4 * _LONGEST_TOKEN)
                text = raw.decode(json.detect_encoding(raw), "replace")  # PowerShell writes UTF-16
            except OSError as error:
                raise InputError(f"cannot read the token in {where}: {error.strerror}") from None
        if not re.fullmatch(rf"[!-~]{{1,{_LONGEST_TOKEN}}}", text.strip()):
            raise InputError(f"{where} must hold the device's token and nothing else")
        return text.strip()


def _check(reply: http.client.HTTPResponse) -> None:
    if reply.status in _REFUSALS:
        raise UplinkError(_REFUSALS[reply.status])
    if 300 <= reply.status < 400:
        raise UplinkError("the center's address redirects, which is never followed; give its final address")
    if reply.status != 200:
        raise UplinkError(f"the center answered with HTTP status {reply.status}")
    if reply.headers.get_content_type() != _FRAMES:  # any web server can say 200
        raise UplinkError("what answers at the center's address is no center; check the address")


def _checked_location(text: str) -> str:
    try:
        latitude, longitude = map(float, text.split(","))
        if abs(latitude) <= 90 and abs(longitude) <= 180:
            return f"{latitude:.6f},{longitude:.6f}"
    except ValueError:
        pass
    raise InputError("--location takes latitude and longitude in degrees, as in 47.38,8.55")
