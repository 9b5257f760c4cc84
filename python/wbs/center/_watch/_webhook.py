"""Escalation: an alarm that nobody answers is posted to a webhook, until that takes it."""

import json
import logging
from contextlib import closing
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from urllib.parse import urlsplit

from sqlalchemy import or_, select, update
from sqlalchemy.orm import Session

from wbs._base.errors import InputError
from wbs._base.network import is_loopback
from wbs.center._store._tables import PRIORITY_NAMES, Alarm

PAYLOAD_VERSION = 1
RETRY = 30_000  # ms
_TIMEOUT_SECONDS = 5
_log = logging.getLogger("wbs.center")


class Webhook:
    """Reached directly, so that neither a redirect nor a proxy sends an alarm elsewhere.

    No message repeats the URL, which often holds a secret.
    """

    def __init__(self, url: str) -> None:
        try:
            parts = urlsplit(url)
            self._host, self._tls = parts.hostname or "", parts.scheme == "https"
            self._port = parts.port or (443 if self._tls else 80)
            self._host.encode("idna")
            plain = url.isascii() and url.isprintable() and " " not in url
            valid = plain and self._host and parts.scheme in ("http", "https")
        except ValueError:
            valid = False
        if not valid:
            raise InputError("--webhook takes a URL like https://HOST/PATH, in ASCII and without spaces")
        if parts.username is not None:
            raise InputError("--webhook takes no user name or password; put a secret in the path or the query")
        if not self._tls and not is_loopback(self._host):
            raise InputError("--webhook is not on loopback, so it needs TLS: give an https:// URL")
        self._target = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")

    def post(self, payload: dict[str, object]) -> bool:
        """Whether it answered with 2xx."""
        kind = HTTPSConnection if self._tls else HTTPConnection
        try:
            with closing(kind(self._host, self._port, timeout=_TIMEOUT_SECONDS)) as connection:
                connection.request("POST", self._target, json.dumps(payload), {"Content-Type": "application/json"})
                with connection.getresponse() as response:
                    if 200 <= response.status < 300:
                        return True
                    cause = f"status {response.status}"
        except (OSError, HTTPException) as error:
            cause = str(error) if isinstance(error, OSError) else "no HTTP answer"
        _log.warning("The webhook did not take alarm %s, and will be tried again: %s", payload["alarm_id"], cause)
        return False


def escalate_next(db: Session, now: int, webhook: Webhook, after_seconds: int) -> bool:
    """Try the most urgent alarm that is due, even if its cause has ended. False if there is none."""
    due = (
        Alarm.resolved.is_(None),
        Alarm.acknowledged.is_(None),
        Alarm.escalated.is_(None),
        Alarm.received <= now - 1000 * after_seconds,
        or_(Alarm.escalation_tried.is_(None), Alarm.escalation_tried <= now - RETRY),
    )
    order = (Alarm.priority.desc(), Alarm.escalation_tried.nulls_first(), Alarm.id)
    alarm = db.scalar(select(Alarm).where(*due).order_by(*order).limit(1))
    if alarm is None:
        return False
    payload, this = _payload(alarm), update(Alarm).where(Alarm.id == alarm.id)
    # Only one process finds it still due. If that one dies while posting, the alarm falls due again.
    claimed = db.scalar(this.where(*due).values(escalation_tried=now).returning(Alarm.id))
    db.commit()
    if claimed is not None and webhook.post(payload):
        db.execute(this.values(escalated=now))
        db.commit()
    return True


def _payload(alarm: Alarm) -> dict[str, object]:
    """Numbers and the center's own words. Nothing in it was typed by a person."""
    return {
        "format_version": PAYLOAD_VERSION,
        "alarm_id": alarm.id,
        "patient_id": alarm.patient_id,
        "device_id": alarm.device_id,
        "kind": alarm.kind,
        "priority": PRIORITY_NAMES[alarm.priority],
        "reason": alarm.reason,
        "time": alarm.time,
        "received": alarm.received,
        "cleared": alarm.cleared,
    }
