from math import inf, nan

import pytest

from wbs import care

ZONES = ["l3", "l2", "l1", "normal", "h1", "h2", "h3"]
TABLE_I = {
    "systolic": [(50, 59), (60, 79), (80, 99), (100, 130), (131, 160), (161, 200), (201, 300)],
    "diastolic": [(40, 44), (45, 49), (50, 59), (60, 85), (86, 90), (91, 110), (111, 140)],
    "spo2": [(65, 79), (80, 91), (92, 94), (95, 100), None, None, None],
    "pulse": [(40, 44), (45, 49), (50, 59), (60, 100), (101, 120), (121, 180), (181, 250)],
    "qrs": [(0.01, 0.03), None, None, (0.04, 0.12), None, None, (0.121, 0.35)],
}


def load(tmp_path, text, version="format_version = 1\n"):
    (tmp_path / "limits.toml").write_text(version + text)
    return care.Limits.load(tmp_path / "limits.toml")


@pytest.mark.parametrize("parameter", TABLE_I)
def test_the_papers_table_holds_by_default_and_can_be_typed_in_as_printed(tmp_path, parameter):
    printed = {zone: ends for zone, ends in zip(ZONES, TABLE_I[parameter], strict=True) if ends}
    typed = load(tmp_path, f"[resting.{parameter}]\n" + "".join(f"{z} = {list(e)}\n" for z, e in printed.items()))
    for zone, ends in printed.items():
        assert {care.zone(parameter, end, limits=limits) for end in ends for limits in (None, typed)} == {zone}


@pytest.mark.parametrize(
    ("value", "zone"),
    [(59.5, "l1"), (100.5, "h1"), (32, "l3"), (290, "h3"), (0, "error"), (-1, "error"), (nan, "error"), (inf, "error")],
)
def test_values_between_and_beyond_the_printed_ranges(value, zone):
    assert care.zone("pulse", value) == zone


@pytest.mark.parametrize("widest", [0.1, 0.16])
def test_zones_that_the_table_leaves_out_stay_out(tmp_path, widest):
    limits = load(tmp_path, f"resting.qrs.normal = [0.04, {widest}]")
    assert limits.ranges("qrs") == {"l3": (0.01, 0.04), "normal": (0.04, widest), "h3": (widest, 0.35)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("resting.puls.normal = [60, 90]", "unknown key 'resting.puls'"),
        ("resting.pulse.h4 = [60, 90]", "unknown key 'resting.pulse.h4'"),
        ("[sleeping]", "unknown key 'sleeping'"),
        ("[aerobic.pulse]\nnormal = [60, 150]\nh1 = [140, 160]", r"aerobic.pulse.normal \(60 to 150\) overlaps h1"),
        ("[resting.pulse]\nl3 = [30, 70]\nnormal = [60, 90]", r"resting.pulse.l3 \(30 to 70\) overlaps normal"),
        ("resting.spo2.normal = [88, 100]", "resting.spo2.normal .* default l1 .* state l1 too"),
        ("resting.pulse.h1 = [60, 120]", "resting.pulse.h1 .* default normal"),
        ("resting.pulse.normal = [100, 60]", "resting.pulse.normal .* must ascend"),
        ("resting.pulse.normal = [60, 60]", "resting.pulse.normal .* must ascend"),
        ("resting.qrs.normal = [40, 120]", "resting.qrs.normal .* seconds"),
        ("resting.pulse.normal = [60, nan]", "resting.pulse.normal"),
        ("resting.pulse.normal = [60]", "resting.pulse.normal"),
        ("resting.pulse.normal = '60-100'", "resting.pulse.normal"),
        ("resting.pulse.normal = 60-100", "not valid TOML"),
        ("a." * 3000 + "a = 1", "too deeply|not valid TOML"),
    ],
    ids=lambda text: text[:40],
)
def test_a_mistake_is_refused_by_name(tmp_path, text, message):
    with pytest.raises(ValueError, match=f"limits.toml: .*({message})"):
        load(tmp_path, text)


@pytest.mark.parametrize("version", ["", "format_version = 2"])
def test_the_version_is_checked(tmp_path, version):
    with pytest.raises(ValueError, match="format_version"):
        load(tmp_path, "", version)


@pytest.mark.parametrize("limit_set", [0, 1])
@pytest.mark.parametrize(("edge", "value"), [(0, -1), (2, 70), (3, nan), (4, 60), (7, inf), (7, 401)])
def test_the_core_refuses_bad_limits_and_keeps_its_own(limit_set, edge, value):
    good, bad = care.Limits(), care.Limits()
    triage = care.Triage(good)
    bad._edges[limit_set, 3, edge] = value
    for attempt in (lambda: care.Triage(bad), lambda: triage.set_limits(bad)):
        with pytest.raises(ValueError, match="ascend"):
            attempt()
    assert triage.update(0, optical_pulse=65).findings["pulse"].zone == "normal"


@pytest.mark.parametrize(
    ("systolic", "diastolic", "name"),
    [
        (129.9, 84.9, "normal"),
        (130, 70, "high"),
        (110, 85, "high"),
        (139.5, 89.5, "high"),
        (140, 70, "hypertension"),
        (110, 90, "hypertension"),
        (nan, 95, ""),
        (120, 0, ""),
    ],
)
def test_who_class(systolic, diastolic, name):
    assert care.who_class(systolic, diastolic) == name
