"""A live page over a virtual device, with a recorder's part played by hand."""

import json
from concurrent.futures import Future
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

from wbs import link, sim
from wbs._apps.live import LivePage


class Rig:
    """Time passes for the device only in `run`. `stored` has what the page asked to have stored."""

    def __init__(self, kind="patch", wearer="rest"):
        self.device, self.stored = sim.VirtualDevice(kind, wearer), []
        self.page = LivePage(self)
        self._decoder, self._commands = link.Decoder(), 0

    def run(self, seconds):
        batch = self._decoder.push(self.device.run(seconds))
        self.page.observe(batch)
        return batch

    def mark(self, text):
        self.stored.append(text)

    def cuff_reading(self, systolic, diastolic):
        self.stored.append((systolic, diastolic))

    def submit(self, command):
        self._commands += 1
        self.device.write(link.encode(command, sequence=self._commands))
        answer = Future()
        answer.set_result(next(f.message for f in self.run(1).frames if isinstance(f.message, link.Answer)))
        return answer


def request(url, body=None, **headers):
    """The status, the headers and the JSON or bytes. With a body, it posts as the page does. None drops a header."""
    address = urlsplit(url)
    if body is not None:
        headers = {"Origin": f"http://{address.netloc}", "Content-Type": "application/json"} | headers
        body = body if isinstance(body, bytes) else json.dumps(body)
    with closing(HTTPConnection(address.netloc, timeout=60)) as connection:
        sent = {name: value for name, value in headers.items() if value is not None}
        connection.request("GET" if body is None else "POST", f"{address.path}?{address.query}", body, sent)
        response = connection.getresponse()
        content = response.read()
    return response.status, response.headers, json.loads(content) if content.startswith(b"{") else content
