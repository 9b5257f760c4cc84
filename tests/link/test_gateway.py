"""The gateway against a stand-in for the center, on loopback."""

import json
import socket
import ssl
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from evaluation.rigs.terminals import PATIENCE, simulated_port, wait_until
from tests.support.tools import require
from wbs import link
from wbs._core.generated.link import Acknowledge, ClockChanged
from wbs.cli import main
from wbs.link._capture._writer import CaptureWriter
from wbs.link._gateway import _forwarding as _gateway
from wbs.link._gateway._forwarding import Gateway
from wbs.link._gateway._uplink import Uplink, UplinkError
from wbs.sim import VirtualDevice

CLOCK, DAY = 1_700_000_000_000, 86_400_000
FALL = link.Alarm(kind="fall", priority="high", reason="still_after_fall", raised=True, value=4.5)


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        center, body = self.server, self.rfile.read(int(self.headers["Content-Length"]))
        center.requests.append((self.path, self.headers, len(body)))
        center.awake.wait(PATIENCE)
        status = center.status if self.headers["Authorization"] == "Bearer secret" else 401
        if status == 200:
            center.frames += link.Decoder().push(body).frames
        self.send_response(status)
        self.send_header("Content-Type", center.content_type)
        self.send_header("Location", f"{center.url}/elsewhere")
        self.send_header("Wbs-Poll-Seconds", getattr(center, "pace", "0"))
        self.end_headers()
        self.wfile.write(center.commands)

    def log_message(self, *_):
        pass


@contextmanager
def stand_in(tls=None):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as center:
        if tls:
            center.socket = tls.wrap_socket(center.socket, server_side=True)
        center.url = f"http{'s' if tls else ''}://127.0.0.1:{center.server_port}"
        center.requests, center.frames, center.commands = [], [], b""
        center.status, center.content_type, center.awake = 200, "application/octet-stream", threading.Event()
        center.awake.set()
        threading.Thread(target=center.serve_forever, args=(0.01,)).start()
        try:
            yield center
        finally:
            center.awake.set()
            center.shutdown()


@pytest.fixture
def center(monkeypatch):
    for name in ("_LOOK_SECONDS", "_FIRST_RETRY_SECONDS", "_LAST_RETRY_SECONDS"):
        monkeypatch.setattr(_gateway, name, 0.02)
    monkeypatch.setattr(_gateway, "_CLOSE_SECONDS", PATIENCE)
    with stand_in() as server:
        yield server


def stored(message, sequence, *, source=7, boot=1, clock_ms=CLOCK):
    return link.encode(message, source=source, boot=boot, sequence=sequence, clock_ms=clock_ms, stored=True)


def results(numbers, **header):
    return [stored(link.Vitals(heart_rate=60), number, **header) for number in numbers]


def numbers(center):
    return [frame.sequence for frame in center.frames if frame.stored]


class Desk:
    """A recorder without a port."""

    def __init__(self, folder):
        self.path, self.state = folder / "run.wbs", folder / "run.wbs.gateway.json"
        self.relayed, self.notes = [], []
        self._relay = self.relayed.append
        self.write([])

    def observe(self, observer):
        self.hear = lambda wire=b"": observer(link.Decoder().push(wire))

    def write(self, frames, at=CLOCK):
        with CaptureWriter(self.path) as writer:
            for number, frame in enumerate(frames):
                writer.append(frame, at + 120_000 * number)

    def gateway(self, center, token="secret", device=7):
        gateway = Gateway(self, Uplink(center.url, token), warn=self.notes.append, poll_seconds=0.02)
        if device:
            self.hear(link.encode(link.DeviceStatus(kind="wrist"), source=device))
        return gateway

    def forward(self, center, **options):
        center.frames.clear()
        with self.gateway(center, **options):
            pass
        return numbers(center)


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def test_after_days_offline_the_alarm_goes_first_and_then_everything_once(center, desk):
    desk.write([*results(range(2160)), stored(FALL, 2160)])
    center.status = 503
    with desk.gateway(center) as gateway:
        wait_until(lambda: len(center.requests) > 3)
        assert "NOT REACHED" in str(gateway)
        center.status = 200
        wait_until(lambda: gateway.sent == 2161)
    assert numbers(center) == [2160, *range(2160)]
    assert max(size for *_, size in center.requests) < 256 * 1024
    assert ["503" in desk.notes[0], *desk.notes[1:]] == [True, "the center is reached again"]


def test_it_resumes_where_it_stopped_even_with_a_silent_device(center, desk):
    desk.write([*results([0]), stored(FALL, 1)])
    assert desk.forward(center) == [1, 0]
    desk.write([*results([2]), stored(FALL, 3)])
    center.status = 500
    assert desk.forward(center) == []
    assert "may lack some results" in desk.notes[-1]
    center.status = 200
    assert desk.forward(center, device=None) == [3, 2]
    assert desk.forward(center) == []


@pytest.mark.parametrize(
    "change", [{"center": "https://other.invalid"}, {"capture": 5}, {"results": 10**9}, {"alarms": "x"}, "", "[]", "{"]
)
def test_a_state_that_does_not_fit_sends_all_again(center, desk, change):
    desk.write(results([0, 1]))
    desk.forward(center)
    state = json.loads(desk.state.read_text())
    assert state["format_version"] == 1
    desk.state.write_text(change if isinstance(change, str) else json.dumps(state | change))
    assert desk.forward(center) == [0, 1]


def test_a_later_releases_state_is_left_alone(center, desk):
    desk.state.write_text('{"format_version": 2}')
    with pytest.raises(ValueError, match="format_version is 2"):
        desk.gateway(center)


def test_only_the_present_devices_frames_go_and_the_others_are_not_lost(center, desk):
    desk.write([*results([0], source=8), *results([1])])
    assert (desk.forward(center), desk.forward(center, device=8)) == ([1], [0])


def test_a_missing_clock_is_filled_in_where_the_capture_tells_it(center, desk):
    desk.write([link.encode(link.DeviceStatus(kind="wrist"), source=7, boot=3, time_ms=5000)], at=CLOCK + DAY)
    early = [results([boot], boot=boot, clock_ms=0)[0] for boot in (1, 2, 3)]
    desk.write([*early, stored(ClockChanged(), 4, boot=1)])
    desk.forward(center)
    assert [frame.clock_ms for frame in center.frames if frame.stored] == [CLOCK, 0, CLOCK + DAY - 5000, CLOCK]


def test_commands_go_unchanged_and_in_turn_and_a_status_goes_once(center, desk):
    first, second = (link.encode(link.ShowText("Hello"), destination=7, boot=9, sequence=n) for n in (1, 2))
    erasing, foreign = link.encode(Acknowledge(1, 0), destination=7), link.encode(link.Measure(), destination=8)
    center.commands = erasing + foreign + first + second
    with desk.gateway(center):
        wait_until(lambda: desk.hear() or len(desk.relayed) > 1)
        assert set(desk.relayed) == {first}
        center.commands = second
        desk.hear(
            b"".join(link.encode(link.Answer(boot=boot, sequence=1, outcome="done"), source=7) for boot in (5, 9))
        )
        wait_until(lambda: desk.hear() or second in desk.relayed)
    assert [frame.message for frame in center.frames] == [
        link.DeviceStatus(kind="wrist"),
        link.Answer(boot=9, sequence=1, outcome="done"),
    ]


def test_a_refused_token_is_said_once_and_a_new_one_needs_no_restart(center, desk, tmp_path):
    desk.write(results([0]))
    (token := tmp_path / "token").write_text("revoked-one\n")
    with desk.gateway(center, token):
        wait_until(lambda: len(center.requests) > 2)
        (note,) = desk.notes
        assert "refused the token" in note
        assert "revoked-one" not in note
        (new := tmp_path / "new").write_text("secret\r\n", "utf-16")
        new.replace(token)
        wait_until(lambda: numbers(center) == [0])


@pytest.mark.parametrize(
    ("status", "kind", "cause"),
    [(302, "", "redirects"), (307, "", "redirects"), (403, "", "another device"), (200, "text/html", "no center")],
)
def test_only_a_centers_yes_counts(center, status, kind, cause):
    center.status, center.content_type = status, kind
    with pytest.raises(UplinkError, match=cause):
        Uplink(f"{center.url}/ward/", "secret").post(b"")
    assert [path for path, *_ in center.requests] == ["/ward/api/v1/device/frames"]


def test_tls_needs_a_trusted_certificate_for_that_host(tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext"
    command = [require("openssl", "openssl"), *request.split(), "subjectAltName=IP:127.0.0.1"]
    subprocess.run([*command, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    with stand_in(tls) as center:
        with pytest.raises(UplinkError, match="not trusted"):
            Uplink(center.url, "secret").post(b"")
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        with pytest.raises(UplinkError, match=r"not trusted.*mismatch"):
            Uplink(center.url.replace("127.0.0.1", "localhost"), "secret").post(b"")
        assert center.requests == []
        Uplink(center.url, "secret").post(stored(FALL, 4))
        assert numbers(center) == [4]


@pytest.mark.parametrize(
    ("options", "token", "cause"),
    [
        ("--center http://center.invalid", "secret", "must begin with https://"),
        ("--center http://127.0.0.1.invalid", "secret", "must begin with https://"),
        ("--center center.invalid", "secret", "center's address"),
        ("--center https://center.invalid:port", "secret", "center's address"),
        ("--center https://me:secret@center.invalid", "secret", "no password"),
        ("--center https://center.invalid", "", "needs the device's token"),
        ("--center https://center.invalid", "secret\nmore", "nothing else"),
        ("--center https://center.invalid --token-file missing", "", "cannot read the token"),
        ("--center https://center.invalid --location 91,0", "secret", "latitude"),
        ("--center https://center.invalid --location nan,0", "secret", "latitude"),
        ("--center https://center.invalid --lines ecg --fs 250", "secret", "--lines"),
        ("--location 1,2", "secret", "go with --center"),
    ],
)
def test_a_mistake_is_refused_before_anything_is_opened(tmp_path, monkeypatch, capsys, options, token, cause):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WBS_CENTER_TOKEN", token)
    for name in ("socket", "getaddrinfo"):
        monkeypatch.setattr(socket, name, lambda *_, **__: pytest.fail("it used the network"))
    assert main(["record", "port", "--out", "run.wbs", *options.split()]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert (cause in line, "secret" in line, list(tmp_path.iterdir())) == (True, False, [])


def test_a_center_that_hangs_does_not_hold_up_the_recording(center, tmp_path):
    center.awake.clear()
    with (
        simulated_port(tmp_path, "ring", speed=20) as bench,
        link.Recorder(bench.port, tmp_path / "run.wbs") as recorder,
        Gateway(recorder, Uplink(center.url, "secret")),
    ):
        wait_until(lambda: center.requests)
        wait_until(lambda: recorder.run(0.1) or recorder.status.results)
        assert center.frames == []
        center.awake.set()
        wait_until(lambda: recorder.run(0.1) or numbers(center))


def test_the_command_forwards_both_ways_without_the_centers_packages(center, tmp_path):
    (token := tmp_path / "token").write_text("secret\n")
    center.commands = link.encode(link.ShowText("Time for your pills"), destination=7, boot=9, sequence=1)
    absent = "sys.modules.update(dict.fromkeys(['fastapi', 'sqlalchemy', 'alembic', 'uvicorn', 'argon2', 'httpx']))"
    program = f"import sys; {absent}; from wbs.cli import main; sys.exit(main())"
    with simulated_port(tmp_path, VirtualDevice("wrist", fs=100, device_id=7), speed=20) as bench:
        options = ["--out", tmp_path / "run.wbs", "--center", center.url, "--token-file", token, "--location=-1.5,2"]
        with subprocess.Popen([sys.executable, "-c", program, "record", bench.port, *options]) as process:
            try:
                wait_until(
                    lambda: (
                        link.Answer(boot=9, sequence=1, outcome="done") in [frame.message for frame in center.frames]
                    )
                )
                wait_until(lambda: numbers(center))
            finally:
                process.terminate()
    assert process.returncode == 0
    assert all(frame.clock_ms for frame in center.frames if frame.stored)
    assert center.requests[0][1]["Wbs-Location"] == "-1.500000,2.000000"


@pytest.mark.parametrize(("pace", "seconds"), [("150", 150), ("soon", 0), ("99999", 0)])
def test_the_center_sets_the_pace_of_polls(center, desk, pace, seconds):
    center.pace = pace
    with desk.gateway(center) as gateway:
        wait_until(lambda: gateway._due > 0)
        assert gateway._due - time.monotonic() == pytest.approx(seconds, abs=PATIENCE)
        desk.write([stored(FALL, 0)])
        wait_until(lambda: numbers(center) == [0])
