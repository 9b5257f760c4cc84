import wbs
from tests.support.emergencies import FS, wearer
from tests.support.recordings import recording
from wbs.report._sections.alarms import Alarms


def test_alarms_reach_the_events_the_summary_and_the_report():
    person = wearer(33, 70, spo2=82)
    signals = {"ecg": person.ecg, "red": person.red, "ir": person.ir, "acc": person.acc}
    analysis = wbs.analyze(recording(FS, **signals))
    events = analysis.tables["events"]
    expected = [(a.start, a.end, a.kind, a.priority, a.reason) for a in wbs.alarms.detect(FS, **signals)]
    assert [row for row in events.tolist() if row[2] in list(wbs.alarms.AlarmKind)] == expected
    assert analysis.summary["alarms"] == {"high": 1, "medium": 1, "low": 0, "kinds": {"bradycardia": 1, "low_spo2": 1}}
    assert [line.label for line in Alarms(analysis).lines()] == ["Bradycardia", "Low SpO\N{SUBSCRIPT TWO}"]


def test_the_pulse_is_watched_after_the_ecg_has_ended():
    person = wearer(33)
    analysis = wbs.analyze(recording(FS, ecg=person.ecg[: 20 * FS], ppg=person.ppg))
    assert analysis.summary["alarms"]["kinds"] == {"no_signal": 1, "bradycardia": 1}


def test_a_well_wearer_has_none():
    analysis = wbs.analyze(recording(FS, ppg=wearer().ppg))
    assert [(line.label, line.value) for line in Alarms(analysis).lines()] == [("Alarms", "None")]
