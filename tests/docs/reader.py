"""Follows one page from top to bottom in the present folder, as its reader would."""

import ast
import json
import subprocess
from contextlib import suppress
from pathlib import Path

import wbs
from evaluation.emulated.build import CORE, tool
from tests.docs.pages import PAGES
from tests.docs.scratch import variables
from tests.docs.shell import Shell, commands
from tests.firmware.c_programs import INCLUDE, STRICT_C
from tests.support.staff import PASSWORD
from wbs._apps.power._budget import load_budget
from wbs.link._settings_file import SettingsFile

_LOADERS = wbs.care.Limits.load, wbs.bp.Profile.load, wbs.sim.Scenario.load, SettingsFile.load, load_budget


class Reader:
    """Each method follows a block of the language that it is named after."""

    def __init__(self, stack, monkeypatch):
        self._shell, self._variables = Shell(stack, monkeypatch), variables()
        monkeypatch.setattr("getpass.getpass", lambda: PASSWORD)

    def python(self, block):
        """An expression must equal its comment, if that is a literal."""
        if "httpx" in block.text:
            self._shell.enroll()
        text, path = "\n" * block.line + self._shell.prepared(block.text), PAGES[block.page]
        for statement in ast.parse(text).body:
            promised = _literal(text.splitlines()[statement.end_lineno - 1].partition("  # ")[2])
            if promised is not None and isinstance(statement, ast.Expr):
                value = eval(compile(ast.Expression(statement.value), path, "eval"), self._variables)
                assert value == promised, f"{block.page}:{statement.lineno} gives {value!r}"
            else:
                exec(compile(ast.Module([statement], []), path, "exec"), self._variables)

    def sh(self, block):
        for command, shown in commands(block):
            self._shell.run(command, shown)

    console = sh

    def toml(self, block):
        (path := Path("example.toml")).write_text(block.text)
        refusals = []
        for load in _LOADERS:
            try:
                load(path)
            except wbs.InputError as refusal:
                refusals.append(str(refusal))
        assert len(refusals) == len(_LOADERS) - 1, refusals

    def csv(self, block):
        (path := Path("example.csv")).write_text(block.text)
        assert all(signal.kind != "other" for signal in wbs.read(path).signals)

    def json(self, block):
        json.loads(block.text)

    def text(self, block):
        """Output or a picture of bytes, and nothing to follow."""

    def c(self, block):
        subprocess.run(
            [tool("cc"), *STRICT_C, INCLUDE, "-fsyntax-only", "-xc", "-"], input=block.text.encode(), check=True
        )

    def cpp(self, block):
        command = [tool("c++"), "-std=c++17", "-Wall", "-Werror", INCLUDE, "-fsyntax-only", "-xc++", "-"]
        subprocess.run(command, input=block.text.encode(), check=True)

    def cmake(self, block):
        Path("CMakeLists.txt").write_text(block.text)
        Path("main.c").touch()
        Path("firmware_shared").symlink_to(CORE)
        subprocess.check_call([tool("cmake"), "-B", "configured"])


def _literal(comment):
    with suppress(SyntaxError, ValueError):
        return ast.literal_eval(comment)
