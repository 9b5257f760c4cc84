"""Holds every stage on AArch64, where the compiler uses NEON, to the Cortex-M4F's bits: make aarch64."""

import sys

from evaluation.emulated import runner
from evaluation.emulated.build import AARCH64, MissingToolError
from evaluation.emulated.stages import CASES, Case


def agrees(case: Case) -> bool:
    """On the stage's simulated signals, whole and damaged."""
    ours, theirs = (runner.run(target, [case.job(), case.job(damaged=True)]) for target in (AARCH64, "m4f"))
    return all(one.bits() == other.bits() for one, other in zip(ours, theirs, strict=True))


def main() -> None:
    try:
        differing = [name for name, case in CASES.items() if not agrees(case)]
    except MissingToolError as error:
        sys.exit(str(error))
    if differing:
        sys.exit(f"these differ from the Cortex-M4F: {', '.join(differing)}")
    print(f"All {len(CASES)} stages give the bits of the Cortex-M4F.")


if __name__ == "__main__":
    main()
