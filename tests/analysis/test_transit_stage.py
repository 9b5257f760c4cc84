import numpy as np
import pytest

import wbs
from evaluation.synthetic.wearer import simulate
from tests.support.recordings import recording
from wbs.report._sections.transit import Transit

FS = 500
PATCH = simulate(90, FS, pep=0.09, ptt=0.06, motion=lambda t: 0.4 * (40 < t < 50))
NOISE = np.random.default_rng(0).standard_normal(len(PATCH.ecg))


def test_a_patch_with_mixed_rates_gets_times_trends_and_a_marked_beat():
    signals = recording(FS, ecg_loose=NOISE, ecg=PATCH.ecg, scg=PATCH.scg, acc=PATCH.acc).signals
    optical = recording(FS / 5, ppg_loose=NOISE[::5], ppg=PATCH.ir[::5]).signals
    analysis = wbs.analyze(wbs.Recording([*signals, *optical]))
    found, table = analysis.summary["transit"], analysis.tables["transit"]
    assert [found["pat"], found["pep"], found["ptt"]] == pytest.approx([0.15, 0.09, 0.06], abs=0.002)
    assert {analysis.summary["channels"][channel]["name"] for channel in table["channel"]} == {"ppg"}
    assert np.isnan(table["pat"][(table["end"] > 42) & (table["start"] < 48)]).all()
    assert 0.6 < found["usable"] < 0.8

    section = Transit(analysis)
    assert [line.label for line in section.lines()] == ["Pulse arrival", "Pulse transit"]
    assert [series.name for trend in section.trends() for series in trend.series] == ["PAT", "PTT", "PEP", "SA"]
    _, foot, scg, opening = section.panels()[0].data
    assert foot["x"] + opening["x"] == pytest.approx([150, 90], abs=2)
    assert scg["x"][np.argmax(scg["y"])] == pytest.approx(90, abs=3)


def test_without_an_scg_there_is_only_the_arrival_time():
    analysis = wbs.analyze(recording(FS, ecg=PATCH.ecg, ppg=PATCH.ppg))
    assert analysis.summary["transit"] == pytest.approx({"pat": 0.15, "usable": 1}, abs=0.002)
    assert set(analysis.tables["transit_beat"]["signal"]) == {"ppg"}
    assert [line.label for line in Transit(analysis).lines()] == ["Pulse arrival"]


@pytest.mark.parametrize(("ppg", "seconds"), [(NOISE, 90), (PATCH.ppg, 5)])
def test_noise_or_too_short_a_recording_is_no_reading(ppg, seconds):
    part = slice(seconds * FS)
    section = Transit(wbs.analyze(recording(FS, ecg=PATCH.ecg[part], ppg=ppg[part], scg=PATCH.scg[part])))
    assert [line.value for line in section.lines()] == [None]
    assert section.trends() == section.panels() == []
