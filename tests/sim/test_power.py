import json

import pytest

from wbs.cli import main

HEAD = "format_version = 1\n[battery]\ncapacity_mah = 100\nusable = 0.5\n[consumers]\n"


@pytest.fixture
def run(tmp_path, capsys):
    def run(consumers, *options):
        (tmp_path / "budget.toml").write_text(HEAD + consumers)
        return main(["design", "power", str(tmp_path / "budget.toml"), *options]), *capsys.readouterr()

    return run


def test_the_wrist_papers_table(capsys):
    assert main(["design", "power", "amon", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert round(result["mean_ma"], 1) == 25.4
    assert round(result["hours"] / 24) == 2
    printed = [("GSM radio", 12.5), ("Oximeter", 5.0), ("Digital unit", 4.5), ("Analog unit", 1.8)]
    printed += [("Deflating", 0.9), ("Inflating", 0.7)]
    assert [(row["name"], round(row["mean_ma"], 1)) for row in result["consumers"]] == printed


@pytest.mark.parametrize(
    ("part", "mean"),
    [
        ("current_ma = 20, pulse_us = 1, rate_hz = 1000", 0.02),
        ("current_ma = 20, count = 2, pulse_us = 100, rate_hz = 100, on_seconds = 30, every_seconds = 120", 0.1),
        ("current_ma = 10, idle_ma = 1, duty = 0.1", 1.9),
    ],
)
def test_times_on_multiply(run, part, mean):
    result = json.loads(run(f"part = {{ {part} }}", "--json")[1])
    assert (result["mean_ma"], result["hours"]) == pytest.approx((mean, 50 / mean))


@pytest.mark.parametrize(
    ("consumers", "cause"),
    [
        ("led = { current_ma = 1, dutty = 0.5 }", "unknown key 'consumers.led.dutty'"),
        ("led = { current_ma = 1, duty = 50 }", "consumers.led.duty"),
        ("led = { current_ma = -1 }", "consumers.led.current_ma"),
        ("led = { current_ma = 1, pulse_us = 5 }", "consumers.led: pulse_us and rate_hz go together"),
        ("led = { current_ma = 1, pulse_us = 5000, rate_hz = 1000 }", "do not fit"),
        ("led = { current_ma = 1, on_seconds = 5, every_seconds = 1 }", "on_seconds is longer"),
        ("", "no consumer draws"),
    ],
)
def test_a_bad_budget_is_refused_by_name(run, consumers, cause):
    status, out, err = run(consumers)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_an_example_can_be_copied_and_read_again(tmp_path, capsys):
    assert main(["design", "power", "ring", "--toml"]) == 0
    (tmp_path / "mine.toml").write_text(capsys.readouterr().out)
    assert main(["design", "power", str(tmp_path / "mine.toml")]) == 0
    assert capsys.readouterr().out.splitlines()[1].split()[:4] == ["LEDs", "1", "%", "0.4"]


def test_a_name_in_a_legacy_code_page_is_refused_and_a_comment_is_not(tmp_path, capsys):
    for name, status in (("Pompe à air", 2), ("pump", 0)):
        (tmp_path / "b.toml").write_text(f'{HEAD}"{name}" = {{ current_ma = 1 }}  # réglé', encoding="cp1252")
        assert main(["design", "power", str(tmp_path / "b.toml")]) == status
    assert "save it as UTF-8" in capsys.readouterr().err
