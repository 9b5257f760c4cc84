import pytest

from evaluation.accuracy import measure, topics


@pytest.mark.parametrize("topic", topics())
def test_documented_figures_hold(topic):
    figures = list(measure(topic))
    assert figures
    assert [figure for figure in figures if not figure.holds] == []
