"""A message of each type, with its numbers as docs/protocol.md lists them. frames.txt has their bytes."""

from tests.formats.fixtures import VERSION_1
from wbs import alarms, link
from wbs._base.records import from_row
from wbs._core.generated.bp import CalibratedRange, CufflessEquation, CufflessProfile
from wbs._core.generated.care import Duty, ZoneLimits
from wbs._core.generated.link import Acknowledge, Channel, ClockChanged, Samples, Stream

HEADER = {"source": 7, "destination": 0, "boot": 3, "sequence": 258, "time_ms": 60_000, "clock_ms": 1_800_000_000_000}
EDGES = [tuple(row + edge / 8 for edge in range(8)) for row in range(10)]
ZONES = ("l3", "normal", "h3", "error", "")
SETTINGS = link.CurrentSettings(
    duty=Duty(
        period_seconds=(120, 600, 900),
        optical_seconds=30,
        ecg_seconds=40,
        temperature_period_seconds=50,
        upload_period_seconds=3600,
        continuous=True,
    ),
    cuff_interval_seconds=1800,
    limits=ZoneLimits(tuple(EDGES[:5]), tuple(EDGES[5:])),
    limit_choice="aerobic",
    alarm_limits=alarms.Limits(stillness_seconds=20),
    upright=(0, -1, 0.5),
    cuffless=CufflessProfile(
        "ln_ptt_sa",
        1,
        2,
        *(CufflessEquation(first, first + 1, first + 2) for first in (3, 6, 9)),
        CalibratedRange(12, 13),
        CalibratedRange(14, 15),
    ),
    spo2_curve=(110, -25, 1, 2),
    streaming=False,
)
SETTINGS_NUMBERS = [120, 600, 900, 30, 40, 50, 3600, 1, 1800, *(edge for row in EDGES for edge in row), 2]
SETTINGS_NUMBERS += [4, 40, 140, 220, 180, 90, 10, 20, 0, -1, 0.5, 4, *range(1, 16), 110, -25, 1, 2, 0]
FLAGS = (True, False, False, True, True, False, True)

EXAMPLES = [
    (
        1,
        link.DeviceStatus(
            kind="wrist",
            battery=80,
            memory=5,
            pending=1,
            dropped_stored=2,
            dropped_live=3,
            rejected=4,
            storage_faults=6,
        ),
        [2, 80, 5, 1, 2, 3, 4, 6],
    ),
    (
        2,
        Stream(1, 250, (Channel("ecg", 0.5), Channel("ir", 1, 1 << 23))),
        [1, 250, 2, 0, 0.5, 0, 4, 1, 1 << 23],
    ),
    (3, Samples(1, 2, 15_000, bytes([255, 255, 255, 0, 0, 128])), [1, 2, 15_000, 6, 255, 255, 255, 0, 0, 128]),
    (4, link.Beat(source="pulse", interval=0.75, quality=1, unusual=False), [1, 0.75, 1, 0]),
    (
        5,
        from_row(
            link.Vitals,
            (
                *range(1, 18),
                ("cuff",),
                "high",
                "motion",
                "leak",
                *FLAGS,
                "resting",
                "watch",
                ("low_spo2_lying",),
                ZONES,
            ),
        ),
        [*range(1, 18), 4, 1, 4, 3, *FLAGS, 2, 3, 64, 0, 3, 6, 7, 8],
    ),
    (
        6,
        link.EcgStrip(lead=1, rate_hz=250, first=125, last=True, microvolts=(-32768, -5, 1000)),
        [1, 250, 125, 1, 3, -32768, -5, 1000],
    ),
    (7, link.Alarm(kind="fall", priority="high", reason="still_after_fall", raised=True, value=4.5), [4, 2, 6, 1, 4.5]),
    (
        8,
        link.Alert(
            cause="high_risk",
            raised=True,
            urgent=False,
            parameters=("spo2", "pulse"),
            patterns=("fast_pulse_low_spo2",),
            values=(1, 2, 3, 4, 5),
            zones=ZONES,
        ),
        [2, 1, 0, 12, 16, 1, 2, 3, 4, 5, 0, 3, 6, 7, 8],
    ),
    (9, ClockChanged(1_700_000_000_000), [1_700_000_000_000]),
    (10, link.Answer(boot=11, sequence=12, outcome="refused", refused="upright"), [11, 12, 1, 5]),
    (11, SETTINGS, SETTINGS_NUMBERS),
    (64, Acknowledge(3, 258), [3, 258]),
    (65, link.Measure(("optical", "cuff")), [5]),
    (66, link.ShowText("Sí"), [3, 0x53, 0xC3, 0xAD]),
    (67, link.SetClock(1_800_000_060_000), [1_800_000_060_000]),
    (68, link.GetSettings(), []),
    (69, link.SetSettings(cuff_interval_seconds=900, streaming=False), [0, 1, 900, 0, 0, 0, 0, 0, 0, 1, 0]),
    (70, link.Download(), []),
    (71, link.CalibrateUpright(), []),
]
STORED_TYPES = range(5, 10)


def golden_frames():
    lines = (VERSION_1 / "frames.txt").read_text().splitlines()
    return [bytes.fromhex(line.split()[1]) for line in lines if not line.startswith("#")]
