"""What a server is told when it starts."""

from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Config:
    """It reaches each server process as JSON."""

    data: Path
    database: str | None = field(default=None, repr=False)  # a URL, perhaps with a password; None for SQLite in `data`
    tls: bool = False
    webhook: str | None = field(default=None, repr=False)  # a URL, perhaps with a secret
    escalate_seconds: int = 300
