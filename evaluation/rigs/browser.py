"""Headless Chromium."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any
from unittest import SkipTest


@contextmanager
def chromium() -> Iterator[Any]:
    """Playwright's browser. Without it, raises what makes pytest skip, in a fixture too."""
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not (program and find_spec("playwright")):
        raise SkipTest("needs Chromium and Playwright")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program)
        yield browser
        browser.close()
