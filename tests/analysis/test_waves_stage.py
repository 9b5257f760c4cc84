import numpy as np
import pytest

import wbs
from evaluation.synthetic.wearer import simulate
from tests.support.recordings import recording
from wbs.report._sections.waves import Waves

FS = 250
LEAD = simulate(100, FS).ecg
NOISE = np.random.default_rng(0).standard_normal(len(LEAD))


def test_the_best_lead_gets_intervals_a_trend_and_a_marked_beat():
    analysis = wbs.analyze(recording(FS, ecg_loose=NOISE, ecg=LEAD))
    direct, table = wbs.ecg.delineate(LEAD, FS), analysis.tables["waves"]
    for name in ("qrs_onset", "qrs_offset", "t_end", "p_onset"):
        np.testing.assert_allclose(table[name], direct[name], rtol=0, atol=1e-5)
    assert set(table["channel"]) == {1}
    assert analysis.tables["intervals"]["end"].tolist() == [30, 60, 100]
    found, means = analysis.summary["intervals"], wbs.ecg.mean_intervals(direct)
    assert found == pytest.approx({name: getattr(means, name) for name in found}, abs=0.005)

    section = Waves(analysis)
    assert [float(line.value) for line in section.lines()] == pytest.approx([1e3 * means.qrs, 1e3 * means.qtc], abs=3)
    assert [series.name for series in section.trends()[0].series] == ["QTc", "QT"]
    (panel,) = section.panels()
    onset, _, t_end = (shape["x0"] for shape in panel.layout["shapes"])
    assert t_end - onset == pytest.approx(1000 * means.qt, abs=5)
    assert panel.data[0]["x"][np.argmax(panel.data[0]["y"])] == pytest.approx(0, abs=4)


def test_a_flat_t_wave_is_not_marked():
    section = Waves(wbs.analyze(recording(FS, ecg=simulate(100, FS, t_height=0).ecg)))
    assert [line.value is None for line in section.lines()] == [False, True]
    assert len(section.panels()[0].layout["shapes"]) == 2


@pytest.mark.parametrize("lead", [NOISE, LEAD[: 4 * FS]])
def test_noise_or_too_short_a_recording_is_no_reading(lead):
    section = Waves(wbs.analyze(recording(FS, ecg=lead)))
    assert [line.value for line in section.lines()] == [None]
    assert section.trends() == section.panels() == []
