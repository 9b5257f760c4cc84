"""Readings put straight into the center's table."""

import numpy as np
from sqlalchemy import insert

from wbs.center._store._tables import Reading

NOW = 1_800_000_000_000
_FLAGS = dict.fromkeys(("aerobic", "moving", "lying", "cuffless"), False)


def add_readings(db, patient_id, days, **columns):
    """At `days` from NOW, from the device of the patient's number. A column is one value, or one for each."""
    columns = {name: np.broadcast_to(values, len(days)).tolist() for name, values in (_FLAGS | columns).items()}
    frame = {"patient_id": patient_id, "device_id": patient_id, "boot": 1, "sequence": 0, "wire": b""}
    rows = [
        frame | {"time": time, "device_time": time} | {name: values[i] for name, values in columns.items()}
        for i, time in enumerate(NOW + round(day * 86_400_000) for day in days)
    ]
    db.execute(insert(Reading), rows)
    db.commit()
