"""The devices' route. It is the center's busiest, so it builds its usual statements once and uses no ORM session."""

import threading
from contextlib import nullcontext
from typing import Annotated

from anyio import to_thread
from fastapi import APIRouter, Depends, Header, HTTPException, Request, Response
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from sqlalchemy import Connection, Engine, bindparam, func, select, update
from starlette.requests import ClientDisconnect

from wbs.center._access._identity import digest
from wbs.center._ingest._results import store_results
from wbs.center._store._database import now_ms
from wbs.center._store._tables import Command, Device, Patient
from wbs.link import Answer, Decoder, DeviceStatus, Frame

router = APIRouter(tags=["device"])

_FRAMES = "application/octet-stream"
_CONTENT = {"content": {_FRAMES: {"schema": {"type": "string", "format": "binary"}}}}
_STATES = {"done": "delivered", "refused": "refused", "unsupported": "unsupported", "storage_fault": "failed"}
_BEARER = HTTPBearer(scheme_name="DeviceToken", auto_error=False)
_SQLITE_WRITER = threading.Lock()  # threads that wait for SQLite's own lock sleep, and can starve

_BY_TOKEN = Device.token_hash == bindparam("token")
_FIND = select(Device.id).where(_BY_TOKEN)
_LOCK = update(Device).where(_BY_TOKEN).returning(Device.patient_id, Device.undated)
_WAITING = (
    select(Command.wire)
    .where(Command.device_id == bindparam("device"), Command.state == "waiting")
    .order_by(Command.id)
)


@router.post(
    "/api/v1/device/frames",
    response_class=Response,
    openapi_extra={"requestBody": _CONTENT},
    responses={
        200: {"description": "All is committed. The body has the commands that wait.", **_CONTENT},
        400: {"description": "A frame is damaged. Nothing was stored."},
        401: {"description": "The token is unknown or revoked."},
        403: {"description": "A frame is from another device. Nothing was stored."},
    },
)
async def upload_frames(
    request: Request,
    bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)],
    wbs_location: Annotated[str, Header(description="LAT,LON in degrees")] = "",
) -> Response:
    """Store a device's wire frames, and fetch its commands. An empty body only fetches."""
    if bearer is None:
        raise _unknown_token()
    try:
        body = await request.body()
    except ClientDisconnect:
        raise HTTPException(400, "the body is cut short") from None
    token = digest(bearer.credentials)
    async with request.app.state.turns:
        commands = await to_thread.run_sync(_upload, request.app.state.engine, token, body, _position(wbs_location))
        pace = request.app.state.pace
        if pace.is_stale():
            await to_thread.run_sync(pace.refresh, request.app.state.engine)
    return Response(commands, media_type=_FRAMES, headers={"Wbs-Poll-Seconds": str(pace.seconds)})


class Pace:
    """How long idle gateways should wait between polls, so that a large center's polls do not crowd out its alarms."""

    _POLLS_A_SECOND = 50
    _LONGEST = 150  # s; past the two minutes between reports, which fetch commands too
    _KEPT = 60_000  # ms

    def __init__(self) -> None:
        self.seconds, self._due = 0, 0

    def is_stale(self) -> bool:
        """Whether the devices should be counted again."""
        return now_ms() >= self._due

    def refresh(self, engine: Engine) -> None:
        """Count the devices that may connect."""
        self._due = now_ms() + self._KEPT
        with engine.connect() as db:
            devices = db.scalar(select(func.count(Device.token_hash))) or 0
        self.seconds = min(devices // self._POLLS_A_SECOND, self._LONGEST)


def _unknown_token() -> HTTPException:
    return HTTPException(401, "the device's token is unknown or revoked", {"WWW-Authenticate": "Bearer"})


def _position(header: str) -> tuple[float, float] | None:
    """A faulty one is passed over, since it must not hold up an alarm."""
    try:
        latitude, longitude = map(float, header.split(","))
    except ValueError:
        return None
    return (latitude, longitude) if abs(latitude) <= 90 and abs(longitude) <= 180 else None


def _upload(engine: Engine, token: str, body: bytes, position: tuple[float, float] | None) -> bytes:
    with engine.connect() as db:
        device_id = db.scalar(_FIND, {"token": token})
        if device_id is None:
            raise _unknown_token()
        frames = _decoded(body, device_id)
        if frames or position:
            with _SQLITE_WRITER if engine.name == "sqlite" else nullcontext():
                try:
                    _store(db, token, device_id, frames, position)
                    db.commit()
                finally:
                    db.rollback()  # or a failed commit would go back to the pool with its transaction open
        return b"".join(db.scalars(_WAITING, {"device": device_id}))


def _decoded(body: bytes, device_id: int) -> list[Frame]:
    decoder = Decoder()
    batch = decoder.push(body + b"\0")  # so that a last frame that is cut short counts as a loss
    lost = decoder.losses
    if lost.malformed or lost.oversized or lost.bad_crc or lost.unknown_version:
        raise HTTPException(400, "a frame is damaged, or of another version of the protocol")
    if strangers := ({frame.source for frame in batch.frames} | {run.source for run in batch.samples}) - {device_id}:
        raise HTTPException(403, f"the token is for device {device_id}, but a frame is from device {min(strangers)}")
    return batch.frames


def _store(
    db: Connection, token: str, device_id: int, frames: list[Frame], position: tuple[float, float] | None
) -> None:
    now = now_ms()
    # The lock on the device's row puts its uploads, and any change of wearer or token, one after the other.
    if frames:
        device = db.execute(_LOCK, {"token": token, "last_seen": now, **_status(frames)}).first()
    else:  # a gateway that lives says nothing about its device
        device = db.execute(_LOCK.values(last_seen=Device.last_seen), {"token": token}).first()
    if device is None:
        raise _unknown_token()
    undated = set(device.undated["boots"]) if device.undated else set()
    if (still := store_results(db, device_id, frames, undated, now)) != undated:
        db.execute(update(Device).where(Device.id == device_id).values(undated={"boots": sorted(still)}))
    if answers := [frame.message for frame in frames if isinstance(frame.message, Answer)]:
        _settle(db, device_id, answers, now)
    if position and device.patient_id is not None:
        wearer = update(Patient).where(Patient.id == device.patient_id)
        db.execute(wearer.values(latitude=position[0], longitude=position[1], located=now))


def _status(frames: list[Frame]) -> dict[str, object]:
    for frame in sorted(frames, key=lambda frame: (frame.boot, frame.time_ms), reverse=True):
        if isinstance(frame.message, DeviceStatus):
            return {"kind": frame.message.kind, "battery": frame.message.battery}
    return {}


def _settle(db: Connection, device_id: int, answers: list[Answer], now: int) -> None:
    """A command that was withdrawn too late did reach the device, and the record says so."""
    outcomes = {(answer.boot, answer.sequence): answer.outcome for answer in answers}
    unsettled = (Command.device_id == device_id) & Command.state.in_(("waiting", "withdrawn"))
    for command_id, wire in db.execute(select(Command.id, Command.wire).where(unsettled)).all():
        for sent in Decoder().push(wire).frames:
            if outcome := outcomes.get((sent.boot, sent.sequence)):
                db.execute(update(Command).where(Command.id == command_id).values(state=_STATES[outcome], answered=now))
