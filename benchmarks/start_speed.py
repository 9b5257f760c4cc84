"""How long importing the package and asking for help take: python -m benchmarks.start_speed."""

import os
import resource
import subprocess
import sys
from collections.abc import Callable

from benchmarks.timing import Aim, best_seconds, conclude

PROGRAMS = {
    "Python alone": ["-c", "pass"],
    "import numpy": ["-c", "import numpy"],
    "import wbs": ["-c", "import numpy, wbs"],
    "import wbs.ecg": ["-c", "import numpy, wbs.ecg"],
    "import wbs.ppg": ["-c", "import numpy, wbs.ppg"],
    "wbs --help": ["-m", "wbs", "--help"],
}


def children_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def starting(arguments: list[str]) -> Callable[[], object]:
    # NumPy's idle threads would spin, and count as CPU time. An installed package has its bytecode.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONDONTWRITEBYTECODE": ""}
    return lambda: subprocess.check_output([sys.executable, *arguments], env=environment)


def main() -> None:
    seconds = best_seconds({name: starting(arguments) for name, arguments in PROGRAMS.items()}, 15, children_time)
    millis = {name: 1000 * taken for name, taken in seconds.items()}
    for name, taken in millis.items():
        print(f"{taken:6.0f} ms  {name}")
    beyond = {name: taken - millis["import numpy"] for name, taken in millis.items() if name.startswith("import wbs")}
    conclude(
        *(Aim(f"ms more than NumPy, {name}", taken, at_most=30) for name, taken in beyond.items()),
        Aim("ms, wbs --help", millis["wbs --help"], at_most=300),
    )


if __name__ == "__main__":
    main()
