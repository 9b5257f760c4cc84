"""Running Python on a chosen path of the core, which takes a process of its own."""

import os
import subprocess
import sys


def python_on(path, *arguments):
    """Run the interpreter with this one's modules; -S keeps out the hook of an editable install, if it is out here."""
    environment = os.environ | {"WBS_SIMD": path, "PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, *["-S"] * sys.flags.no_site, *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True)
