from dataclasses import dataclass
from typing import Literal

import pytest

from wbs._base.toml import Strict, read_toml

CLEAN = 'format_version = 1\nname = "Zo\u00eb 7"\nmode = "resting"\nrange = [-1.5, 60]\n'


@dataclass(frozen=True)
class Model(Strict):
    name: str
    mode: Literal["resting", "aerobic"]
    range: tuple[float, float]


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "a.toml").write_bytes(text.encode(encoding))
        return read_toml(tmp_path / "a.toml", Model, "model", 1, "see the docs")

    return read


@pytest.mark.parametrize(
    "text",
    [
        f"\n```toml\n{CLEAN}```\n",
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(" ", "\u00a0"),
        CLEAN.replace("\u00eb", "e\u0308"),
        CLEAN.replace('"resting"', "\u201cresting\u201d").replace("-", "\u2212"),
        CLEAN.replace("resting", "\uff32esting."),
        CLEAN.replace("= 1", '= "1"').replace("[-1.5, 60]", '["-1.5", "60"]'),
        CLEAN + "# one\u2028comment\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_as_people_save_it(read, text, encoding):
    assert read(text, encoding) == Model("Zo\u00eb 7", "resting", (-1.5, 60))


@pytest.mark.parametrize("name", ["60", "\u201cResting.\u201d"])
def test_free_text_stays_as_it_is(read, name):
    assert read(CLEAN.replace("Zo\u00eb 7", name).replace('"resting"', '"RESTING"')).name == name


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "the file is empty"),
        (CLEAN.replace("60", '"1,234"'), r"range\[2\]: .* valid number"),
        (CLEAN.replace("resting", "rest"), "mode: .*'resting' or 'aerobic'"),
        (f"```\n{CLEAN}gain = 1,5\n```", "line 6.*'gain = 1,5'"),
    ],
)
def test_what_has_no_single_meaning_is_refused(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)
