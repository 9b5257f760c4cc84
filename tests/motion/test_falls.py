import pytest

from wbs import motion
from wbs.sim._fall import fall


@pytest.mark.parametrize("site", ["wrist", "trunk"])
@pytest.mark.parametrize("fs", [20, 25.6, 50, 199, 500, 4000])
def test_a_fall_is_found_once_at_any_rate(site, fs):
    (found,) = motion.detect_falls(fall(fs, at=10, seconds=20), fs, site=site)
    assert found["time"] == pytest.approx(10, abs=0.02)
    assert found["peak"] == pytest.approx(5, abs=0.1)
