from math import nan

import pytest

from wbs import care


def optical(spo2=98, pulse=70):
    return {"spo2": spo2, "optical_pulse": pulse}


def ecg(pulse=70, qrs=0.09):
    return {"ecg_pulse": pulse, "qrs": qrs}


def cuff(systolic=120, diastolic=80):
    return {"systolic": systolic, "diastolic": diastolic}


FAILED = optical(nan, nan)
LOW_SPO2_CONFIRMED = [
    (0, optical(88), "remeasure remeasuring store +optical"),
    (30, optical(88), "follow_up more_measurements store +ecg +cuff"),
]
LOW_SPO2_WATCHED = [
    *LOW_SPO2_CONFIRMED,
    (60, ecg(), "follow_up more_measurements store"),
    (130, cuff(), "watch out_of_range report"),
]

# Each step: the time, the results, and then the state, cause, urgency, message, dispatch and sensors to start.
SCENARIOS = {
    "all well": [(0, optical(), "well all_well store"), (5, {}, "well")],
    "deviant is only shown": [(0, optical(93, 55), "well deviant store")],
    "a blip": [(0, optical(pulse=150), "remeasure remeasuring store +optical"), (30, optical(), "well all_well store")],
    "poor quality is no emergency": [(0, optical((60, 0.2), (30, 0.4)), "well no_reading store")],
    "a failing sensor is reported once": [
        (0, FAILED, "well no_reading store"),
        (120, FAILED, "well no_reading store"),
        (240, FAILED, "well check_sensor report"),
        (360, FAILED, "well check_sensor store"),
        (480, optical(), "well all_well store"),
    ],
    "a lone risk that lasts": [
        *LOW_SPO2_WATCHED,
        (240, optical(88), "watch out_of_range report"),
        (360, optical(88), "watch out_of_range report"),
        (480, optical(88), "alert lasting center_alerted alarm"),
        (600, optical(88), "alert lasting center_alerted report"),
        (720, optical(75), "alert high_risk urgent center_alerted alarm"),
    ],
    "recovery waits for the mean": [
        *LOW_SPO2_WATCHED,
        (240, optical(96), "watch out_of_range report"),
        (360, optical(98), "well all_well report"),
    ],
    "what is out is rechecked": [
        *LOW_SPO2_WATCHED,
        (1029, {}, "watch"),
        (1030, {}, "watch +optical"),
        (1031, {}, "watch"),
    ],
    "the others show a pattern": [
        (0, optical(pulse=130), "remeasure remeasuring store +optical"),
        (30, optical(pulse=130), "follow_up more_measurements store +ecg +cuff"),
        (60, ecg(130), "follow_up more_measurements store"),
        (130, cuff(90, 60), "alert pattern center_alerted alarm"),
    ],
    "the others are out too": [
        *LOW_SPO2_CONFIRMED,
        (130, cuff(170, 80), "alert several_out urgent center_alerted alarm"),
    ],
    "the others are never taken": [
        *LOW_SPO2_CONFIRMED,
        (329, {}, "follow_up"),
        (330, {}, "alert unanswered center_alerted alarm"),
    ],
    "several out alert at once, and once": [
        (0, optical(88, 130), "alert several_out urgent center_alerted alarm +ecg +cuff"),
        (120, optical(88, 130), "alert several_out urgent center_alerted report"),
        (130, cuff(70, 50), "alert several_out urgent center_alerted alarm"),
    ],
    "both pressures are one parameter": [(0, cuff(170, 100), "remeasure remeasuring store +cuff")],
    "an old result does not count as several": [
        (0, cuff(170, 80), "remeasure remeasuring store +cuff"),
        (300, {}, "watch out_of_range report"),
        (1300, optical(88), "remeasure remeasuring report +optical"),
    ],
    "a trustworthy pulse of 32": [
        (0, optical(pulse=32), "remeasure remeasuring store +optical"),
        (30, optical(pulse=32), "alert high_risk urgent center_alerted alarm +ecg +cuff"),
    ],
    "a high risk, and then no signal": [
        (0, optical(pulse=32), "remeasure remeasuring store +optical"),
        (30, FAILED, "remeasure remeasuring store +optical"),
        (300, {}, "alert unanswered urgent center_alerted alarm +ecg +cuff"),
        (9000, FAILED, "alert unanswered urgent center_alerted store +optical"),
    ],
}


def told(d):
    words = [d.state, d.cause, "urgent" * d.urgent, d.show, d.send, *(f"+{sensor}" for sensor in d.measure)]
    return " ".join(filter(None, words))


@pytest.mark.parametrize("origin", [0, -1e6, 1.8e9])
@pytest.mark.parametrize("name", SCENARIOS)
def test_escalation(name, origin):
    triage, steps = care.Triage(), SCENARIOS[name]
    assert [told(triage.update(origin + time, **results)) for time, results, _ in steps] == [s[2] for s in steps]


def test_only_sensors_that_exist_are_asked_for():
    triage = care.Triage(sensors=["ecg"], out_from="deviant")
    steps = [told(triage.update(time, **ecg(110))) for time in (0, 30)]
    assert steps == ["remeasure remeasuring store +ecg", "watch out_of_range report"]


@pytest.mark.parametrize(
    ("results", "doing", "patterns"),
    [
        (optical(pulse=110) | cuff(95), {}, ("fast_pulse_low_pressure",)),
        (optical(pulse=47) | cuff(95), {}, ("slow_pulse_low_pressure",)),
        (optical(pulse=47) | cuff(180), {}, ("slow_pulse_high_pressure",)),
        (ecg(110, 0.15), {}, ("fast_pulse_wide_qrs",)),
        (optical(88, 110), {}, ("fast_pulse_low_spo2",)),
        (optical(88, 110), {"exercising": True}, ("low_spo2_on_exertion",)),
        (optical(88), {"lying": True}, ("low_spo2_lying",)),
        (optical(94, 52) | cuff(95, 58), {"lying": True}, ()),
        (optical(94, 140) | cuff(170), {"exercising": True}, ()),
    ],
)
def test_patterns(results, doing, patterns):
    triage = care.Triage()
    triage.observe(0, **doing)
    assert triage.update(0, **results).patterns == patterns


@pytest.mark.parametrize(
    ("later", "results", "pulse", "disagree"),
    [
        (0, {"optical_pulse": 78, "cuff_pulse": 80}, (70 + 0.6 * 78 + 0.3 * 80) / 1.9, False),
        (0, {"optical_pulse": (78, 0.5)}, (70 + 0.3 * 78) / 1.3, False),
        (0, {"optical_pulse": (78, 0.4)}, 70, False),
        (0, {"optical_pulse": 140}, 70, True),
        (60, {"optical_pulse": 78}, (0.5 * 70 + 0.6 * 78) / 1.1, False),
        (120, {"optical_pulse": 140}, 140, False),
    ],
)
def test_pulses_are_fused_with_an_ecg_of_70(later, results, pulse, disagree):
    triage = care.Triage()
    triage.update(0, ecg_pulse=70)
    decision = triage.update(later, **results)
    assert (decision.findings["pulse"].value, decision.pulses_disagree) == (pytest.approx(pulse), disagree)


def test_the_mean_is_of_the_last_five_trusted_results():
    triage = care.Triage()
    for time, spo2 in enumerate([70, 92, 93, (50, 0.1), 94, 95, 101]):
        decision = triage.update(time, spo2=spo2)
    assert decision.findings["spo2"] == care.Finding(
        value=100, zone="normal", mean=pytest.approx(94.8), mean_zone="l1", beyond_table=False
    )
    assert triage.update(9, ecg_pulse=32).findings["pulse"].beyond_table


def test_activity_and_commands_switch_the_limits():
    triage = care.Triage()

    def zone(time):
        return triage.update(time, ecg_pulse=140).findings["pulse"].zone

    triage.observe(0, exercising=True)
    triage.observe(1)
    assert [zone(1), zone(180), zone(181)] == ["normal", "normal", "h2"]
    triage.choose_limits("aerobic")
    assert zone(200) == "normal"
    triage.choose_limits("resting")
    triage.observe(210, exercising=True)
    assert zone(210) == "h2"
    triage.choose_limits("activity")
    assert zone(220) == "normal"
    assert triage.update(500, ecg_pulse=80).findings["pulse"].mean == 80


@pytest.mark.parametrize(
    ("time", "results", "message"), [(9, {}, "earlier"), (nan, {}, "seconds"), (10, {"pulse": 70}, "ecg_pulse")]
)
def test_mistakes_are_named(time, results, message):
    triage = care.Triage()
    triage.update(10)
    with pytest.raises(ValueError, match=message):
        triage.update(time, **results)
