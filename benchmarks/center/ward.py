"""A ward in a scratch database. Wearer n has device n."""

import os
import time

from sqlalchemy import Engine, insert, text

from wbs import link
from wbs.center._access._identity import digest
from wbs.center._store._database import now_ms
from wbs.center._store._tables import Assignment, Device, Patient

PERIOD_S = 120
VETERANS = 20  # the first wearers have a whole week of readings, the most that a page looks at
_WEEK = 7 * 86400 // PERIOD_S
# In order of arrival, so that a wearer's readings lie scattered over the file as they would in use.
_ROUND = text("""
    INSERT INTO readings (device_id, boot, sequence, device_time, patient_id, time, wire,
                          heart_rate, spo2, activity, aerobic, moving, lying, cuffless)
    SELECT id, 0, :round, CAST(:round AS BIGINT) * 120000, id, :time + id % 120 * 1000, :wire,
           65.5 + (id + 7 * CAST(:round AS BIGINT)) % 20, 96.5 + (id + :round) % 3, 0.02, false, false, false, false
    FROM patients WHERE id <= :wearers
""")


def token(device: int) -> str:
    return f"benchmark-{device}"


def fill(engine: Engine, wearers: int, readings: int) -> None:
    now, began = now_ms(), time.monotonic()
    rounds = readings // wearers
    longest = max(rounds, _WEEK)
    start = now - 1000 * PERIOD_S * (longest + 1)
    numbers = range(1, wearers + 1)
    wire = link.encode(link.Vitals(heart_rate=70, spo2=97), source=1, clock_ms=now, stored=True)
    with engine.connect() as db:
        if engine.dialect.name == "sqlite":
            db.exec_driver_sql("PRAGMA cache_size = -500000")
            db.exec_driver_sql("PRAGMA synchronous = OFF")
        db.execute(insert(Patient), [{"name": f"Wearer {n}"} for n in numbers])
        db.execute(insert(Device), [{"id": n, "patient_id": n, "token_hash": digest(token(n))} for n in numbers])
        since = [start if n <= VETERANS else now - 1000 * PERIOD_S * (rounds + 1) for n in numbers]
        db.execute(insert(Assignment), [{"device_id": n, "patient_id": n, "start": since[n - 1]} for n in numbers])
        for i in range(longest):
            reporting = wearers if i >= longest - rounds else VETERANS
            db.execute(_ROUND, {"round": i, "time": start + 1000 * PERIOD_S * i, "wire": wire, "wearers": reporting})
            if i % 200 == 199:
                db.commit()
        if engine.dialect.name == "postgresql":
            db.exec_driver_sql("ANALYZE")  # as its autovacuum would have by then
        db.commit()
        stored = db.scalar(text("SELECT max(id) FROM readings"))
    os.sync()  # a center in use has no gigabytes waiting for the disk, which its first checkpoint would have to write
    print(f"{wearers} wearers and {stored} readings stored in {time.monotonic() - began:.0f} s", flush=True)
