"""QRS detection in 12 leads at once beside one lead, on one thread: python -m benchmarks.lead_speed."""

import numpy as np

from benchmarks import datasets
from benchmarks.timing import Aim, best_seconds, conclude, print_speeds, reading
from wbs import ecg

FS = 500


def main() -> None:
    records = [np.column_stack(list(datasets.load(record)[0].values())) for record in datasets.records("ludb")]
    by_frame = np.concatenate(records * 8)  # long enough to time
    by_lead = np.asfortranarray(by_frame)
    second = by_lead[:, 1]
    seconds = best_seconds(
        {
            "one lead": lambda: ecg.detect_beats(second, FS),
            "12 leads in C order": lambda: ecg.detect_beats(by_frame, FS),
            "12 leads in Fortran order": lambda: ecg.detect_beats(by_lead, FS),
            "12 leads, a call each": lambda: [ecg.detect_beats(lead, FS) for lead in by_lead.T],
            **reading(by_frame),
        },
        rounds=9,
    )
    print_speeds(seconds, len(by_frame))
    conclude(
        *(
            Aim(f"{name}, in times of one lead", seconds[name] / seconds["one lead"], at_most=5)
            for name in ("12 leads in C order", "12 leads in Fortran order")
        )
    )


if __name__ == "__main__":
    main()
