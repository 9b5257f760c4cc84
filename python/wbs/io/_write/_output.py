"""What a writer is given, and what it leaves for the user."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from wbs._base.errors import InputError

_T = TypeVar("_T")


@dataclass
class Output:
    """The file `path` and its companions, while they are drafts in `folder`."""

    path: Path
    folder: Path
    progress: Callable[[float], None] = lambda _: None
    is_input: Callable[[Path], bool] = lambda _: False
    passes: int = 1  # over the samples
    paths: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # whatever the format could not hold as it was
    _passes_done: int = 0

    def draft(self, suffix: str | None = None) -> Path:
        """Where to write the file itself, or its companion with another suffix."""
        path = self.path if suffix is None else self.path.with_suffix(suffix)
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is a folder or a device; choose another --out")
        if path.exists() and self.is_input(path):
            raise InputError(f"writing {path} would replace the input; choose another --out")
        self.paths.append(path)
        return self.folder / path.name

    def advance(self, share: float) -> None:
        """Report the share of the present pass that is done; 1 ends the pass."""
        self.progress(min((self._passes_done + share) / self.passes, 1))
        self._passes_done += share == 1

    def one_pass(self, steps: Sequence[_T]) -> Iterator[_T]:
        """The steps, with progress reported after each."""
        for done, step in enumerate(steps, start=1):
            yield step
            self.advance(done / len(steps))
