"""QRS detection beside its peers and on bad signal, on one thread: python -m benchmarks.beat_speed."""

import neurokit2
import sleepecg

from benchmarks._bad_signal import CLEAN, time_stage
from benchmarks._ecg_inputs import FS, long_lead
from benchmarks.timing import Aim, conclude, print_speeds
from wbs import ecg


def main() -> None:
    lead = long_lead()
    peers = {
        "SleepECG": lambda: sleepecg.detect_heartbeats(lead, FS),
        "NeuroKit2": lambda: neurokit2.ecg_findpeaks(neurokit2.ecg_clean(lead, FS), FS),
    }
    seconds, on_bad = time_stage("detect_beats", lambda x: ecg.detect_beats(x, FS), lead, peers)
    print_speeds(seconds, len(lead))
    conclude(Aim("times as fast as SleepECG", seconds["SleepECG"] / seconds[CLEAN], at_least=8), on_bad)


if __name__ == "__main__":
    main()
