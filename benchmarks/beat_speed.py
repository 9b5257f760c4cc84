"""QRS detection beside its peers and on bad signal, on one thread: python -m benchmarks.beat_speed."""

from functools import partial

import neurokit2
import sleepecg

from benchmarks._ecg_inputs import FS, bad_signal_aims, bad_signals, long_lead
from benchmarks.timing import Aim, best_seconds, conclude, print_speeds, reading
from wbs import ecg


def main() -> None:
    lead = long_lead()
    bad = bad_signals(len(lead))
    seconds = best_seconds(
        {
            "SleepECG": lambda: sleepecg.detect_heartbeats(lead, FS),
            "NeuroKit2": lambda: neurokit2.ecg_findpeaks(neurokit2.ecg_clean(lead, FS), FS),
            "wbs": lambda: ecg.detect_beats(lead, FS),
            **{name: partial(ecg.detect_beats, signal, FS) for name, signal in bad.items()},
            **reading(lead),
        }
    )
    print_speeds(seconds, len(lead))
    conclude(
        Aim("times as fast as SleepECG", seconds["SleepECG"] / seconds["wbs"], at_least=8),
        *bad_signal_aims(seconds, bad),
    )


if __name__ == "__main__":
    main()
