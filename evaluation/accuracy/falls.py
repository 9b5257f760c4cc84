"""Acted falls and everyday activity. The networks were fitted on these; `fitting.falls --held-out` leaves them out."""

from collections.abc import Iterator, Mapping

import numpy as np

from evaluation.accuracy import Figure
from evaluation.datasets.fall_trials import ACTED, EVERYDAY, Trial, trials
from wbs import motion

LEAST_FOUND_AND_SILENT = {"trunk": (99.3, 99.3), "wrist": (96, 98)}
MOST_AN_HOUR = {"wisdm_watch": 0.5, "hapt": 0.3}


def figures() -> Iterator[Figure]:
    every = (trial for dataset in ACTED + EVERYDAY for trial in trials(dataset))
    yield from score({trial: len(motion.detect_falls(trial.acc, trial.fs, site=trial.site)) for trial in every})


def score(counts: Mapping[Trial, int]) -> Iterator[Figure]:
    """The figures, given the number of falls found in each trial."""
    for site, (least_found, least_silent) in LEAST_FOUND_AND_SILENT.items():
        acted = [trial for trial in counts if trial.dataset in ACTED and trial.site == site]
        found = [counts[trial] > 0 for trial in acted if trial.is_fall and not trial.recovers]
        recovered = [counts[trial] > 0 for trial in acted if trial.recovers]
        silent = [counts[trial] == 0 for trial in acted if not trial.is_fall]
        for name, right, least in (
            ("falls found", found, least_found),
            ("falls with recovery found", recovered, 86),
            ("other trials silent", silent, least_silent),
        ):
            yield Figure(f"{site}: {name}, % of {len(right)}", 100 * float(np.mean(right)), at_least=least)
    for dataset, most in MOST_AN_HOUR.items():
        everyday = [trial for trial in counts if trial.dataset == dataset]
        hours = sum(len(trial.acc) / trial.fs for trial in everyday) / 3600
        false = sum(counts[trial] for trial in everyday)
        yield Figure(f"{dataset}: false falls an hour, in {hours:.1f} h", false / hours, at_most=most)
