"""Every example of the README and the manual works."""

from contextlib import ExitStack

import numpy as np
import pytest

from tests.docs.pages import PAGES, Block, blocks
from tests.docs.reader import Reader
from tests.docs.scratch import body
from tests.docs.shell import NOT_RUN, commands, excuse

# In one process, so that the simulated signals and the imports are made once.
pytestmark = pytest.mark.xdist_group("docs")


@pytest.fixture
def follow(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def follow(examples):
        with ExitStack() as stack:
            reader = Reader(stack, monkeypatch)
            for block in examples:
                assert hasattr(Reader, block.language), f"{block.page}:{block.line} names no language that is followed"
                getattr(reader, block.language)(block)

    return follow


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)])
def test_the_page_can_be_followed(page, follow):
    follow(blocks(page))


def test_the_readmes_example_prints_the_wearers_variability(follow, capsys):
    follow(blocks("README.md", "python"))
    rmssd = np.sqrt(np.mean(np.diff(body()["beats"]["time"], 2) ** 2))
    assert float(capsys.readouterr().out.strip("[]\n")) == pytest.approx(rmssd, rel=0.05)


def test_every_excuse_is_still_needed():
    shells = [block for page in PAGES for block in blocks(page) if block.language in ("sh", "console")]
    assert {excuse(command) for block in shells for command, _ in commands(block)} == {None, *NOT_RUN}


@pytest.mark.parametrize(
    ("language", "text", "complaint"),
    [
        ("python", "wbs.care.zone('pulse', 130)  # 'h1'", "h2"),
        ("python", "wbs.link.connect('/dev/some-port')", "stand-in"),
        ("sh", "wbs design power ring --no-such-flag", "No such option"),
        ("console", "$ wbs design power ring\nSomething else", "Battery life"),
        ("sh", "wbs record some-port --out run.wbs", "some-port"),
        ("toml", "format_version = 1\nno_such_key = 1", "no_such_key"),
        ("", "wbs demo", "no language"),
    ],
)
def test_a_wrong_example_is_noticed(follow, language, text, complaint):
    with pytest.raises(AssertionError, match=complaint):
        follow([Block("README.md", 1, language, text)])
