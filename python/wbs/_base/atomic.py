"""Writing a file so that a reader sees the old one or the new one, never a part."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Yield a new file beside `path`, and move it into place unless the writing fails."""
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        if error.filename not in (None, str(draft)):  # it is about another file
            raise
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 beside `path`, then move it into place."""
    with replacing(path) as file:
        file.write(text.encode("utf-8", "replace"))


@contextmanager
def replacing_together(path: Path) -> Iterator[Path]:
    """Yield a folder for `path` and its companions, and move all of them beside `path` unless something fails.

    While several files move, `path` itself is absent, so that nobody reads it with the wrong companions.
    """
    work = path.with_name(f".wbs.{uuid.uuid4().hex[:8]}")
    new, old = work / "new", work / "old"
    made = [folder for folder in path.parents if not folder.exists()]
    try:
        new.mkdir(parents=True)
        old.mkdir()
        yield new
        drafts = sorted(new.iterdir(), key=lambda draft: draft.name == path.name)
        for draft in drafts:
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
        replaced = [path.with_name(draft.name) for draft in reversed(drafts) if len(drafts) > 1]
        moves = [(target, old / target.name) for target in replaced if os.path.lexists(target)]
        with ExitStack() as undo:
            for origin, target in [*moves, *((draft, path.with_name(draft.name)) for draft in drafts)]:
                origin.replace(target)
                undo.callback(target.replace, origin)
            undo.pop_all()
        shutil.rmtree(old)
    except OSError as error:
        if error.errno is None or not str(error.filename or work).startswith(str(work)):  # it is about another file
            raise
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        shutil.rmtree(new, ignore_errors=True)
        for folder in (old, work, *made):
            with suppress(OSError):  # it holds the result, or old files that could not be put back
                folder.rmdir()
