import json
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import pytest
from sqlalchemy.orm import Session

from evaluation.rigs.center import wait_for
from tests.support.readings import NOW
from wbs._base.errors import InputError
from wbs.center import _care
from wbs.center._store._tables import Alarm
from wbs.center._watch._webhook import RETRY, Webhook, escalate_next


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"] or 0))
        self.server.posts.append((self.path, body and json.loads(body)))
        self.server.meanwhile()
        if status := self.server.statuses.pop(0) if self.server.statuses else 204:
            self.send_response(status)
            self.send_header("Location", "/elsewhere")
            self.end_headers()

    do_GET = do_POST  # noqa: N815

    def log_message(self, *_):
        pass


@pytest.fixture
def hook():
    """Answers with its `statuses`, where 0 hangs up, and then with 204."""
    with HTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.posts, server.statuses, server.meanwhile = [], [], lambda: None
        server.url = f"http://127.0.0.1:{server.server_port}/hook?key=secret"
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def add_alarm(db, key, **columns):
    usual = {"kind": "fall", "priority": 3, "reason": "no movement", "time": NOW - 5, "received": NOW}
    db.add(alarm := Alarm(key=key, **usual | columns))
    db.commit()
    return alarm


def escalate(db, hook, now):
    while escalate_next(db, now, Webhook(hook.url), 60):
        pass
    return [payload["alarm_id"] for _, payload in hook.posts]


def test_only_unanswered_alarms_go_once_and_by_priority_without_a_name(db, hook):
    patient = _care.enroll(db, "ann", "Pat Doe")
    add_alarm(db, "low", priority=1, cleared=NOW)
    add_alarm(db, "high", patient_id=patient.id, device_id=7)
    _care.acknowledge(db, "ann", add_alarm(db, "seen"))
    _care.resolve(db, "ann", add_alarm(db, "done"), "called")
    assert escalate(db, hook, NOW + 59_999) == []
    assert escalate(db, hook, NOW + 60_000) == escalate(db, hook, NOW + 600_000) == [2, 1]
    numbers = {
        "format_version": 1,
        "alarm_id": 2,
        "patient_id": 1,
        "device_id": 7,
        "time": NOW - 5,
        "received": NOW,
        "cleared": None,
    }
    assert hook.posts[0] == (
        "/hook?key=secret",
        numbers | {"kind": "fall", "priority": "high", "reason": "no movement"},
    )


def test_it_is_tried_until_taken_and_follows_no_redirect(db, hook, caplog):
    alarm = add_alarm(db, "a")
    hook.statuses += [500, 0, 302, 307]
    for tries in range(1, 6):
        now = NOW + 60_000 + tries * RETRY
        assert escalate(db, hook, now) == escalate(db, hook, now + RETRY - 1) == [1] * tries
        db.refresh(alarm)
        assert alarm.escalated == (now if tries == 5 else None)
    assert {path for path, _ in hook.posts} == {"/hook?key=secret"}
    assert "status 302" in caplog.text
    assert "secret" not in caplog.text


def test_another_process_leaves_an_alarm_that_is_being_posted(db, engine, hook):
    add_alarm(db, "a")
    found = []

    def other():
        with Session(engine) as second:
            found.append(escalate_next(second, NOW + 61_000, Webhook(hook.url), 60))

    hook.meanwhile = other
    assert escalate(db, hook, NOW + 60_000) == [1]
    assert found == [False]


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("http://pager.invalid/secret", "needs TLS"),
        ("http://127.0.0.1.invalid/secret", "needs TLS"),
        ("https://ann:secret@pager.invalid/", "no user name"),
        *((url, "a URL like") for url in ("", "secret", "ftp://localhost/", "https://[/", "https://localhost:x/")),
        *((url, "a URL like") for url in ("https://localhost/a b", "https://localhost/ä", "https://a..invalid/")),
    ],
)
def test_a_bad_url_is_refused_unused(url, cause):
    with pytest.raises(InputError, match=cause) as error:
        Webhook(url)
    assert "secret" not in str(error.value).replace("put a secret", "")


@pytest.mark.parametrize("backend", ["sqlite"])
def test_the_server_escalates_by_itself(db, hook, start_server):
    alarm = add_alarm(db, "a", received=0)
    start_server("--webhook", hook.url, "--escalate-after", "1")
    wait_for(lambda: db.refresh(alarm) or alarm.escalated)
    assert len(hook.posts) == 1
