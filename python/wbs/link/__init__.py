"""Talking to devices: `connect`, `Recorder`, the codec, and the results and commands of docs/protocol.md."""

from wbs._core.generated.link import (
    Alarm,
    Alert,
    Answer,
    Beat,
    CalibrateUpright,
    CurrentSettings,
    DeviceStatus,
    Download,
    EcgStrip,
    GetSettings,
    Measure,
    SetClock,
    ShowText,
    Vitals,
)
from wbs.link._codec import Batch, Decoder, Frame, SampleRun, encode
from wbs.link._connection import Connection, connect
from wbs.link._messages import Message, SetSettings
from wbs.link._recorder import Recorder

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
