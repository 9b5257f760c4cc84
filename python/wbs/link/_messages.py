"""The messages that are more than schema/link.toml declares, and the kinds of message."""

from dataclasses import dataclass

from wbs import care
from wbs._core import link as core
from wbs._core.fields import layout_of
from wbs._core.generated import link as wire
from wbs._core.generated.bp import CufflessProfile
from wbs._core.generated.care import ZoneLimits
from wbs.bp import Profile
from wbs.bp._internal import numbers_of
from wbs.care._internal import edges_of, zone_limits


@dataclass(frozen=True, kw_only=True)
class SetSettings(wire.SetSettings):
    """Change all the settings that are given, or none if one is refused.

    `limits` takes a `care.Limits` and `cuffless` a `bp.Profile`. Each field also takes that of `CurrentSettings`.
    """

    limits: ZoneLimits | care.Limits | None = None  # type: ignore[assignment]
    cuffless: CufflessProfile | Profile | None = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        if isinstance(self.limits, care.Limits):
            object.__setattr__(self, "limits", zone_limits(edges_of(self.limits)))
        if isinstance(self.cuffless, Profile):
            object.__setattr__(self, "cuffless", numbers_of(self.cuffless))


@dataclass(slots=True)
class Unknown:
    """A whole frame whose type or content this release cannot read. It can still be kept and acknowledged."""

    type: int
    body: bytes


# Each is answered.
Command = (
    wire.Measure
    | wire.ShowText
    | wire.SetClock
    | wire.GetSettings
    | SetSettings
    | wire.Download
    | wire.CalibrateUpright
)
Message = wire.Report | wire.Acknowledge | Command | Unknown
CLASSES = {number: SetSettings if cls is wire.SetSettings else cls for number, cls in wire.MESSAGES.items()}


def default_settings() -> wire.CurrentSettings:
    """The core's defaults."""
    settings: wire.CurrentSettings = layout_of(wire.CurrentSettings).read(core.default_settings())
    return settings
