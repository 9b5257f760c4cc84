import os

import pytest
from hypothesis import HealthCheck, settings

from evaluation.datasets import MissingDataError
from evaluation.emulated.build import MissingToolError

settings.register_profile(
    "wbs", derandomize=True, database=None, deadline=None, max_examples=25, suppress_health_check=list(HealthCheck)
)
settings.load_profile("wbs")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    try:
        return (yield)
    except (MissingDataError, MissingToolError) as error:
        pytest.skip(str(error))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("WBS_REQUIRE_ALL"):
        report.outcome, report.longrepr = "failed", f"no test may be skipped here: {report.longrepr}"
    return report
