"""How much of the machine this process may use."""

import os


def processors() -> int:
    """How many this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def allowed_threads() -> int:
    """The most that one call may work on. Pools of processes, such as a cohort's, set OMP_NUM_THREADS for this."""
    outermost = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    # The variable belongs to other libraries too, so a value that is no count is left for them to judge.
    return max(1, min(int(outermost), processors())) if outermost.isdecimal() else processors()
