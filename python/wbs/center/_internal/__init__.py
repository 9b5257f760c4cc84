"""What the commands use of `wbs.center`. `wbs --help` loads this file, so each heavy part is a module beside it."""

from wbs.center._config import Config

__all__ = ["Config"]
