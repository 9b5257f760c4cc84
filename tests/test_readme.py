"""The README's example runs, and its table lists the manual."""

import re
from pathlib import Path

import edfio
import numpy as np
import pytest

from benchmarks.synthetic.wearer import simulate

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text(encoding="utf-8")


def test_example_prints_the_wearers_variability(tmp_path, monkeypatch, capsys):
    wearer = simulate(290, 250)
    edfio.Edf([edfio.EdfSignal(wearer.ecg, 250, label="ECG", physical_dimension="mV")]).write(tmp_path / "night.edf")
    monkeypatch.chdir(tmp_path)
    (example,) = re.findall(r"```python\n(.*?)```", README, re.DOTALL)
    exec(example, {})
    rmssd = np.sqrt(np.mean(np.diff(wearer.beat_times, 2) ** 2))
    assert float(capsys.readouterr().out.strip("[]\n")) == pytest.approx(rmssd, rel=0.05)


def test_every_page_is_linked():
    assert [page.name for page in ROOT.glob("docs/*.md") if f"(docs/{page.name})" not in README] == []
