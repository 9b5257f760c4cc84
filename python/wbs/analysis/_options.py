"""What the user tells an analysis about the wearer."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from wbs._core.generated.motion import Site
from wbs.bp import Profile
from wbs.bp._internal import AmbulatoryOptions, as_profile
from wbs.care import Limits
from wbs.care._internal import as_limits
from wbs.motion._internal import as_direction, as_site


@dataclass(frozen=True)
class Options:
    """The arguments of `analyze`, checked and loaded."""

    profile: Profile | None = None
    upright: tuple[float, ...] | None = None
    ambulatory: AmbulatoryOptions = field(default_factory=AmbulatoryOptions)
    site: Site = "wrist"
    limits: Limits | None = None

    @classmethod
    def parse(
        cls,
        *,
        profile: Profile | str | os.PathLike[str] | None,
        upright: ArrayLike | None,
        sleep: str | None,
        exclude: str | Iterable[str],
        site: str,
        limits: Limits | str | os.PathLike[str] | None,
    ) -> "Options":
        """Raises `InputError` for a bad one."""
        return cls(
            None if profile is None else as_profile(profile),
            None if upright is None else as_direction(upright),
            AmbulatoryOptions.parse(sleep, exclude),
            as_site(site),
            None if limits is None else as_limits(limits),
        )
