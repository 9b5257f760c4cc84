"""The `wbs` command. Each subcommand is a module here, and imports what is heavy only when run."""

from wbs.cli._main import main

__all__ = ["main"]
