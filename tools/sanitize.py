"""Run the given tests on a build with AddressSanitizer and UndefinedBehaviorSanitizer. Needs Linux and GCC."""

import os
import shutil
import site
import subprocess
import sys
from pathlib import Path

import pybind11

build = Path("build/sanitize").resolve()
packages = build / "packages"
options = {"WBS_SANITIZE": "ON", "WBS_WERROR": "ON", "CMAKE_CXX_COMPILER": "g++", "CMAKE_BUILD_TYPE": "None"}
options |= {"Python_EXECUTABLE": sys.executable, "pybind11_DIR": pybind11.get_cmake_dir()}
subprocess.check_call(["cmake", "-B", build, "-G", "Ninja", *(f"-D{name}={value}" for name, value in options.items())])
subprocess.check_call(["cmake", "--build", build, "--parallel", str(os.cpu_count())])
shutil.rmtree(packages, ignore_errors=True)
shutil.copytree("python", packages, ignore=shutil.ignore_patterns("*.so"))
subprocess.check_call(["cmake", "--install", build, "--prefix", packages])

# Python itself is not instrumented, so the runtimes are loaded ahead of it, and what it never frees is no leak of ours.
runtimes = [
    subprocess.check_output(["g++", f"-print-file-name={n}"], text=True) for n in ("libasan.so", "libstdc++.so")
]
environment = os.environ | {
    "LD_PRELOAD": " ".join(runtime.strip() for runtime in runtimes),
    # A stack trace for each of NumPy's allocations is slow, and the core allocates nothing.
    "ASAN_OPTIONS": "detect_leaks=0:malloc_context_size=0",
    "WBS_SIMD": "baseline",
    "PYTHONPATH": os.pathsep.join([str(packages), *site.getsitepackages()]),
}
# -S keeps out the hook of the editable install, which would load the ordinary build.
# --capture=sys lets a report through.
command = [sys.executable, "-S", "-m", "pytest", "--quiet", "--capture=sys", *sys.argv[1:]]
probe = "from wbs._core import _baseline; print(_baseline.__file__)"
loaded = subprocess.check_output([*command[:2], "-c", probe], env=environment)
if not Path(loaded.decode().strip()).is_relative_to(packages):
    sys.exit(f"the tests would load {loaded!r} in place of the sanitized build")
sys.exit(subprocess.call(command, env=environment))
