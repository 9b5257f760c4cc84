"""Holds every stage on AArch64, where the compiler uses NEON, to the Cortex-M4F's bits: make aarch64."""

import sys

import numpy as np

from evaluation.emulated import runner
from evaluation.emulated.build import AARCH64, MissingToolError
from evaluation.emulated.stages import STAGES, Stage, damaged


def agrees(stage: Stage) -> bool:
    """On the stage's simulated signals, whole and damaged."""
    job = stage.simulated()
    ours, theirs = (runner.run(target, stage.driver, [job, damaged(job)]) for target in (AARCH64, "m4f"))
    return all(np.array_equal(one.words, other.words) for one, other in zip(ours, theirs, strict=True))


def main() -> None:
    try:
        differing = [stage.driver for stage in STAGES if not agrees(stage)]
    except MissingToolError as error:
        sys.exit(str(error))
    if differing:
        sys.exit(f"these differ from the Cortex-M4F: {', '.join(differing)}")
    print(f"All {len(STAGES)} stages give the bits of the Cortex-M4F.")


if __name__ == "__main__":
    main()
