import numpy as np
import pandas as pd
import pytest

from tests.reference import ectopy as twin
from wbs import hrv
from wbs.hrv._ectopy import ectopic_episodes


def beats_of(text):
    """A beat every half second from 1 s, doubtful in lower case. A dot leaves one out, and a space is a gap."""
    rows = [
        (1 + i / 2, np.nan if text[i - 1 : i] in " " else 0.5, 1 if letter.isupper() else 0.2, letter.upper())
        for i, letter in enumerate(text)
        if letter.isalpha()
    ]
    return np.array(rows, [("time", "f8"), ("interval", "f4"), ("quality", "f4"), ("label", "U1")])


EPISODES = {
    "": [],
    "NNVNNNSSNPPP": [],
    "NVVN": [("couplet", 1.5, 2, 2, 120)],
    "NVVVN": [("ventricular_run", 1.5, 2.5, 3, 120)],
    "VVVVV": [("ventricular_run", 1, 3, 5, 120)],
    "NVVQVN": [("ventricular_run", 1.5, 3, 3, 120)],
    "NVVQQVN": [("couplet", 1.5, 2, 2, 120)],
    "NVQVN": [],
    "NvvvN": [],
    "NvVvN": [("ventricular_run", 1.5, 2.5, 3, 120)],
    "NSSSSN": [("supraventricular_run", 1.5, 3, 4, 120)],
    "NVNVNN": [],
    "NVNVSVNN": [("bigeminy", 1.5, 3.5, 3, 120)],
    "VNNVNNVN": [("trigeminy", 1, 4, 3, 120)],
    "VNNNVNNNVNNNV": [],
    "VNVNVNNVNNV": [("bigeminy", 1, 3, 3, 120), ("trigeminy", 3, 6, 3, 120)],
    "VNVNVVNVNV": [("bigeminy", 1, 3, 3, 120), ("couplet", 3, 3.5, 2, 120)],
    "VQVNVNNV": [],
    "NN..N": [],
    "NN...N": [("pause", 1.5, 3.5, 0, 30)],
    "Nn...N": [],
    "NN.. N": [],
    "VV VV": [("couplet", 1, 1.5, 2, 120), ("couplet", 2.5, 3, 2, 120)],
    "VV....V": [("couplet", 1, 1.5, 2, 120), ("pause", 1.5, 4, 0, 24)],
}


@pytest.mark.parametrize("text", EPISODES)
def test_episodes(text):
    assert ectopic_episodes(beats_of(text)).tolist() == EPISODES[text]


def test_any_series_gives_the_episodes_of_the_twin():
    rng = np.random.default_rng(0)
    pieces = rng.choice(["N", "N", "V", "VN", "VNN", "SS", "S", "Q", "P", "v", "vn", ".", "...", " "], 20000)
    beats = beats_of("".join(pieces))
    beats["time"] += rng.integers(-6, 7, len(beats)) / 64
    found, expected = sorted(ectopic_episodes(beats).tolist()), sorted(twin.episodes(beats))
    assert {row[0] for row in expected} == {"pause", *twin.PATTERNS}
    assert [row[:4] for row in found] == [row[:4] for row in expected]
    np.testing.assert_allclose([row[4] for row in found], [row[4] for row in expected], rtol=1e-5)


@pytest.mark.parametrize("letter", "SVPQ")
def test_variability_leaves_out_both_intervals_of_a_beat_that_is_not_normal(letter):
    times, labels = 0.75 * np.arange(1, 201), np.full(200, "N")
    times[10::20] -= 0.06  # too little for the timing to tell
    labels[10::20] = letter
    (bare,), (labelled,) = hrv.variability(times), hrv.variability(pd.DataFrame({"time": times, "label": labels}))
    assert (bare["intervals"], labelled["intervals"]) == (199, 179)
    assert labelled["rmssd"] < 1e-5 < 0.02 < bare["rmssd"]


def test_labels_let_variability_keep_a_sudden_change_of_the_sinus_rate():
    times = np.cumsum(np.tile([*[0.8] * 19, 0.98], 10))
    (bare,), (labelled,) = hrv.variability(times), hrv.variability(pd.DataFrame({"time": times, "label": "N"}))
    assert (bare["intervals"], labelled["intervals"]) == (189, 199)


def test_labelled_beats_may_come_from_several_leads_and_foreign_labels_are_ignored():
    times = np.cumsum(np.random.default_rng(0).lognormal(-0.5, 0.22, 300))
    table = pd.DataFrame({"time": times, "label": "N", "channel": np.arange(300) % 2})
    assert len(hrv.detect_fibrillation(table)) == 1
    assert len(hrv.detect_fibrillation(table.assign(label="V"))) == 0
    foreign = pd.DataFrame({"time": times, "label": "sitting"})
    assert hrv.detect_fibrillation(foreign).tolist() == hrv.detect_fibrillation(times).tolist()


def test_p_waves_speak_against_fibrillation():
    times = np.cumsum(np.random.default_rng(0).lognormal(-0.3, 0.1, 300))
    without, led = (pd.DataFrame({"time": times, "label": "N", "p_wave": p_wave}) for p_wave in (0, 0.95))
    assert (len(hrv.detect_fibrillation(without)), len(hrv.detect_fibrillation(led))) == (1, 0)
