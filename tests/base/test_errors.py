import numpy as np
import pytest

import wbs


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: wbs.ecg.detect_beats(np.zeros(100), 5),  # refused by the compiled core
        lambda: wbs.ecg.detect_beats(np.zeros((2, 2, 2)), 250),
        lambda: wbs.ecg.detect_beats(np.zeros(100), 250, method="other"),
        lambda: wbs.hrv.variability([2, 1]),
        lambda: wbs.alarms.Limits(spo2_percent=200),
        lambda: wbs.validation.agreement([1, 2], [1]),
        lambda: wbs.link.encode(wbs.link.ShowText("x" * 200)),
        lambda: wbs.sim.Scenario.load("no such scenario"),
        lambda: wbs.read(__file__, fs=-1),
    ],
)
def test_a_bad_value_raises_the_one_documented_error(mistake):
    with pytest.raises(wbs.InputError) as raised:
        mistake()
    assert isinstance(raised.value, ValueError)
