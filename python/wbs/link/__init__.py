"""Talking to devices: `connect`, `Recorder`, the codec, and the results and commands of docs/protocol.md."""

from wbs.link._codec import Batch, Decoder, Frame, SampleRun, encode
from wbs.link._connection import Connection, connect
from wbs.link._messages import (
    Alarm,
    Alert,
    Answer,
    Beat,
    CalibrateUpright,
    DeviceStatus,
    Download,
    EcgStrip,
    GetSettings,
    Measure,
    Message,
    SetClock,
    ShowText,
    Vitals,
)
from wbs.link._recorder import Recorder
from wbs.link._settings import (
    CurrentSettings,
    SetSettings,
)

__all__ = [
    "Alarm",
    "Alert",
    "Answer",
    "Batch",
    "Beat",
    "CalibrateUpright",
    "Connection",
    "CurrentSettings",
    "Decoder",
    "DeviceStatus",
    "Download",
    "EcgStrip",
    "Frame",
    "GetSettings",
    "Measure",
    "Message",
    "Recorder",
    "SampleRun",
    "SetClock",
    "SetSettings",
    "ShowText",
    "Vitals",
    "connect",
    "encode",
]
