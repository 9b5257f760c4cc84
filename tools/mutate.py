"""Shows which changes to a twin's constants its tests miss. It edits no file, and needs `fork`.

    python -m tools.mutate tests.reference.pulses tests/ppg/test_twins.py -k pulses

Each constant in turn grows by 30 %. Whole numbers up to 2 are left alone, since they are indices and exponents.
"""

import argparse
import ast
import importlib
import inspect
import os
import random
import signal
from types import ModuleType

import pytest

PATIENCE = 120  # s; a change that hangs the twin counts as caught


def passes(module: ModuleType, tree: ast.Module, tests: list[str]) -> bool:
    """Runs the tests in a child process, in which the module has this source."""
    if not (child := os.fork()):
        try:
            signal.alarm(PATIENCE)
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
            exec(compile(tree, module.__name__, "exec"), vars(module))
            os._exit(pytest.main(["-x", "--tb=no", "-p", "no:cacheprovider", *tests]))
        finally:
            os._exit(1)
    return os.waitpid(child, 0)[1] == 0


def main() -> None:
    """Prints each change that passed, and the count of the others."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sample", type=int, help="try only so many constants")
    parser.add_argument("--seed", type=int, default=0, help="of that sample")
    parser.add_argument("module")
    parser.add_argument("tests", nargs=argparse.REMAINDER, help="arguments for pytest")
    args = parser.parse_args()
    for heavy in ("hypothesis", "scipy.signal", "wfdb", "wbs"):  # once, rather than in every child
        importlib.import_module(heavy)
    module = importlib.import_module(args.module)
    tree = ast.parse(inspect.getsource(module))
    if not passes(module, tree, args.tests):
        parser.error("the tests do not pass on the unchanged module")
    numbers = [node for node in ast.walk(tree) if isinstance(node, ast.Constant) and type(node.value) in (int, float)]
    constants = [node for node in numbers if node.value > (2 if isinstance(node.value, int) else 0)]
    chosen, missed = random.Random(args.seed).sample(constants, len(constants))[: args.sample], 0
    for node in sorted(chosen, key=lambda node: node.lineno):
        old = node.value
        node.value = round(1.3 * old) if isinstance(old, int) else 1.3 * old
        if passes(module, tree, args.tests):
            missed += 1
            print(f"line {node.lineno}: {old} -> {node.value:g} passed", flush=True)
        node.value = old
    print(f"{args.module}: caught {len(chosen) - missed} of {len(chosen)}")


if __name__ == "__main__":
    main()
