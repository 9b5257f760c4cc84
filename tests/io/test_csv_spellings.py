"""However a table was saved, it gives the values of the clean one."""

import csv
import io
import re
from datetime import datetime, timedelta

import numpy as np
import pytest

from wbs.io._table import _open, _text
from wbs.validation._tables import Columns

N = 1500
ECG = np.round(1400 * np.sin(np.arange(N) / 5), 2)
WAVE = [["time (s)", "ECG (µV)", "red"], *([f"{i / 125:.3f}", f"{v:.2f}", f"{90000 + i}"] for i, v in enumerate(ECG))]
MOMENTS = [datetime(2024, 3, 10, 7, 5) + i * timedelta(hours=13, minutes=1) for i in range(9)]


def save(rows, separator=",", cell=str, **options):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator="\n", **options)
    writer.writerows([rows[0], *(map(cell, row) for row in rows[1:])])
    return text.getvalue()


def grouped(thousands, decimal):
    return lambda cell: re.sub(r"(?<=\d)(?=\d{3}(\.|$))", "_", cell).replace(".", decimal).replace("_", thousands)


CLEAN = save(WAVE)
BODY = CLEAN.partition("\n")[2]
SAVED = {
    **{name: CLEAN.encode(name) for name in ("cp1252", "utf-16", "utf-16-be", "utf-32", "utf-8-sig")},
    "old Mac": CLEAN.replace("\n", "\r"),
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "bars": save(WAVE, "|"),
    "spaces": CLEAN.replace(",", "   "),
    "quoted": save(WAVE, quoting=csv.QUOTE_ALL),
    "upper case": CLEAN.upper(),
    "decimal commas": save(WAVE, ";", grouped("", ",")),
    "quoted decimal commas": save(WAVE, ",", grouped("", ",")),
    "thousands points": save(WAVE, ";", grouped(".", ",")),
    "thousands commas": save(WAVE, ",", grouped(",", ".")),
    "thousands spaces": save(WAVE, "\t", grouped("\u202f", ",")),
    "a mark for each column": save([[row[0], row[1].replace(".", ","), row[2]] for row in WAVE], ";"),
    "typographic minus": CLEAN.replace("-", "\N{MINUS SIGN}"),
    "full-width brackets": CLEAN.replace("(", "\uff08").replace(")", "\uff09"),
    "units in cells": save([["time", "ECG", "red"], *([f"{t} s", f"{v} uV", red] for t, v, red in WAVE[1:])]),
    "title": "Study of 12 March,,\n,,\n" + CLEAN,
    "details": "Date,2024-03-01\nSubject,17\nRate,125,Hz\n\n" + CLEAN,
    "units row": "time,ECG,red\ns,uV,\n" + BODY,
    "groups above": "Clock,Chest,Finger\n" + CLEAN,
    "sep line": "sep=;\n" + save(WAVE, ";"),
    "fence": f"```csv\n{CLEAN}```\n",
    "totals": CLEAN + ",,\nTotal,12.5,4\n,,\n",
    "a row twice": save([*WAVE[:100], *WAVE[99:]]),
    "newest first": save([WAVE[0], *WAVE[:0:-1]]),
    "remarks": save([[*WAVE[0], "note"], *([*row, 'a\n"b", c\0' * (i % 9 == 0)] for i, row in enumerate(WAVE[1:]))]),
}


@pytest.mark.parametrize("name", SAVED)
def test_a_waveform(read_text, name):
    ecg, red = read_text(SAVED[name]).signals
    assert (ecg.kind, ecg.unit, ecg.fs, red.kind) == ("ecg", "mV", 125, "red")
    np.testing.assert_allclose(ecg.values, ECG / 1000)
    np.testing.assert_array_equal(red.values, 90000 + np.arange(N))


def diary(spell, titles="When,SYS,DIA,Pulse"):
    return titles + "\n" + "".join(f"{spell(when)},{120 + i},80,60\n" for i, when in enumerate(MOMENTS))


def assert_is_diary(recording):
    assert recording.start.replace(tzinfo=None) == MOMENTS[0]
    assert [signal.kind for signal in recording.signals] == ["sbp", "dbp", "heart_rate"]
    assert recording.signals[0].times.tolist() == [(when - MOMENTS[0]).total_seconds() for when in MOMENTS]
    assert recording.signals[0].values.tolist() == list(range(120, 129))


@pytest.mark.parametrize(
    "pattern",
    [
        "%Y-%m-%dT%H:%M:%S+05:30",
        "%Y/%m/%d %H:%M",
        "%d/%m/%Y %H:%M",
        "%m/%d/%y %I:%M %p",
        "%d.%m.%Y %H:%M",
        "%d-Mar-%y %H:%M",
        '"Sunday, March %d, %Y at %I:%M\u202f%p"',
        "%d. März %Y %H:%M Uhr",
        "%d de marzo de %Y %H:%M",
        "%d марта %Y %H:%M",
        "%d mars %Y %Hh%M",
        "%Y年%m月%d日 %H:%M",
    ],
)
def test_dates(read_text, pattern):
    assert_is_diary(read_text(diary(lambda when: when.strftime(pattern))))


def test_a_spreadsheets_count_of_days(read_text):
    text = diary(lambda when: (when - datetime(1899, 12, 30)) / timedelta(1), "Date,SYS,DIA,Pulse")
    assert_is_diary(read_text(text))


@pytest.mark.parametrize(
    ("titles", "encoding"),
    [
        ("Дата измерения,Систолическое,Диастолическое,Пульс", "cp1251"),
        ("測定日,最高血圧(mmHg),最低血圧(mmHg),脈拍(bpm)", "cp932"),
        ("测量时间,收缩压,舒张压,心率", "gb18030"),
        ("Fecha,Sistólica,Diastólica,Pulso", "cp1252"),
    ],
)
def test_titles_in_other_languages(read_text, titles, encoding):
    assert_is_diary(read_text(diary(str, titles).encode(encoding)))


def test_a_diary_with_both_pressures_in_a_cell_and_each_date_once(read_text):
    sbp, dbp = read_text("Day,Hour,BP\n1 May 2024,8:00,120/80\n,20:00,131 / 85\n2 May 2024,8:00,118/79\n").signals
    assert (sbp.kind, sbp.values.tolist(), dbp.values.tolist()) == ("sbp", [120, 131, 118], [80, 85, 79])
    assert sbp.times.tolist() == [0, 43200, 86400]


def test_options_settle_what_is_ambiguous(read_text):
    dated = "date,sbp\n01/02/2024,120\n"
    assert [read_text(dated, date_order=order).start.month for order in ("dmy", "mdy")] == [2, 1]
    assert read_text(dated.replace("date", "date (mm/dd/yyyy)")).start.month == 1
    marked = "time_s;ibi_ms\n0;1,250\n"
    assert [read_text(marked, decimal=mark).signals[0].values[0] for mark in ("comma", "point")] == [0.00125, 1.25]
    assert read_text("ecg\n1,5\n2\n", fs=100, decimal="comma").signals[0].values.tolist() == [1.5, 2]
    assert read_text("time,ecg\n0,1\n4,2\n8,3\n", time_unit="ms").signals[0].fs == 250


def test_readings_timed_by_numbers_keep_their_zero(read_text):
    recording = read_text("time_min,sbp\n5,120\n20,124\n")
    assert (recording.start, recording.signals[0].times.tolist()) == (None, [300, 1200])


def test_times_of_day_pass_midnight(read_text):
    moments = [datetime(2024, 1, 1, 23, 59, 50) + timedelta(seconds=i / 100) for i in range(N)]
    (signal,) = read_text("time,ppg\n" + "".join(f"{when:%H:%M:%S.%f},1\n" for when in moments)).signals
    assert (signal.fs, len(signal.values)) == (100, N)


def test_a_rate_above_the_table_and_double_spacing(read_text):
    (signal,) = read_text("Sample rate: 250 Hz\n\necg\n\n1\n\n2\n\n3\n\n4\n").signals
    assert (signal.fs, signal.values.tolist()) == (250, [1, 2, 3, 4])


def test_row_numbers_are_no_signal(read_text):
    (signal,) = read_text("n,value\n1,5\n2,7\n3,4\n", fs=250, kind="ecg").signals
    assert (signal.kind, signal.values.tolist()) == ("ecg", [5, 7, 4])


def test_intervals_alone_are_their_own_clock(read_text):
    (signal,) = read_text("IBI\n800\n1000\n").signals
    assert (signal.unit, signal.values.tolist(), signal.times.tolist()) == ("s", [0.8, 1], [0.8, 1.8])


def stamps(case):
    rows = np.arange(6000)
    return {
        "400 Hz in ms": (400, np.round(rows / 400, 3)),
        "750 Hz in ms": (750, np.round(rows / 750, 3)),
        "packets": (130, (rows // 73 + 1) * 73 / 130 + rows % 73 * 1e-5),
        "out of order": (100, rows / 100 + np.random.default_rng(0).normal(0, 0.005, len(rows))),
        "a delay": (100, np.where(rows // 40 == 50, 20.4, rows / 100 + np.random.default_rng(0).random(6000) / 200)),
    }[case]


@pytest.mark.parametrize("case", ["400 Hz in ms", "750 Hz in ms", "packets", "out of order", "a delay"])
def test_uneven_stamps_make_no_gaps(read_text, case):
    fs, times = stamps(case)
    (signal,) = read_text("time_s,ecg\n" + "".join(f"{t:.5f},{i}\n" for i, t in enumerate(times))).signals
    assert signal.fs == pytest.approx(fs, rel=1e-3)
    np.testing.assert_array_equal(signal.values, np.arange(len(times)))


def test_lost_packets_are_a_gap(read_text):
    kept = np.arange(6000) // 73 != 40
    rows = zip(stamps("packets")[1][kept], np.flatnonzero(kept), strict=True)
    (signal,) = read_text("time_s,ecg\n" + "".join(f"{t:.5f},{i}\n" for t, i in rows)).signals
    assert signal.fs == pytest.approx(130, rel=1e-3)
    np.testing.assert_array_equal(signal.values, np.where(kept, np.arange(6000), np.nan))


def test_the_limits_on_size(read_text, monkeypatch):
    monkeypatch.setattr(_open, "MAX_READINGS", 20)
    with pytest.raises(ValueError, match="over 20 cells of readings"):
        read_text(diary(str))
    monkeypatch.setattr(_text, "MAX_GIGABYTES", 1e-6)
    with pytest.raises(ValueError, match="the limit for a table"):
        read_text(CLEAN)


def test_a_study_table_is_read_the_same_way(tmp_path):
    path = tmp_path / "study.csv"
    path.write_text("Étude\n\nsubject;device;reference\nZoé;120,5;119\nLuc;;121,25\n", encoding="utf-16")
    table = Columns(path)
    assert table.labels("subject") == ["Zoé", "Luc"]
    np.testing.assert_array_equal(table.numbers("device"), [120.5, np.nan])
    assert table.numbers("reference").tolist() == [119, 121.25]
