"""Fuzz the frame decoder and the command handler under sanitizers. Arguments go to libFuzzer, as -runs=10000000."""

import shutil
import subprocess
import sys
from pathlib import Path

from tests.link.bench import CORE, node_sources
from tests.link.examples import golden_frames
from tests.reference.protocol import packets

FOLDER = Path("build/fuzz")
RUNS = {"decoder": 30_000, "node": 5_000}
FLAGS = ["-std=c++17", "-O1", "-gline-tables-only", "-D_GLIBCXX_ASSERTIONS", f"-I{CORE / 'include'}"]
FLAGS += ["-fsanitize=fuzzer,address,undefined", "-fno-sanitize-recover=all"]


def seeds(target: str) -> list[bytes]:
    """The golden frames, in the form that the target takes."""
    bodies = [(header[0], body) for header, body in packets(b"".join(golden_frames()))]
    if target == "decoder":
        return golden_frames() + [bytes([number]) + body for number, body in bodies]
    steps = [bytes([number]) + len(body).to_bytes(2, "little") + body for number, body in bodies if number >= 64]
    return [*steps, b"".join(bytes([step, 7, 0]) for step in (1, 2, 3, 5, 1, 4, 6, 8)) + b"".join(steps)]


if not shutil.which("clang++"):
    sys.exit("fuzzing needs clang++ with libFuzzer (on Debian: clang libclang-rt-dev)")
shutil.rmtree(FOLDER, ignore_errors=True)
FOLDER.mkdir(parents=True)
(FOLDER / "core.cpp").write_text(node_sources())
subprocess.check_call(["clang++", *FLAGS, "-c", FOLDER / "core.cpp", "-o", FOLDER / "core.o"])
for target, runs in RUNS.items():
    program, corpus = FOLDER / target, FOLDER / f"{target}-corpus"
    corpus.mkdir()
    for index, seed in enumerate(seeds(target)):
        (corpus / str(index)).write_bytes(seed)
    sources = [f"tests/link/fuzz_{target}.cpp", FOLDER / "core.o"]
    subprocess.check_call(["clang++", *FLAGS, *sources, "-o", program])
    options = ["-seed=1", f"-runs={runs}", "-max_len=1200", "-timeout=10", "-verbosity=0"]
    # Compared values include addresses, which would make each run differ. For a long search, give -use_cmp=1.
    options += ["-use_cmp=0", "-use_memmem=0", "-reload=0"]
    command = [program, *options, f"-artifact_prefix={FOLDER}/", *sys.argv[1:], corpus]
    run = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if run.returncode:
        sys.exit(run.stderr)
    print(f"{target}: no finding")
