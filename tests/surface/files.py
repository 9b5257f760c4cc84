"""The keys of each kind of TOML file."""

import dataclasses
from typing import get_args, get_origin, get_type_hints

from wbs._apps.power._budget import Budget
from wbs.bp import Profile
from wbs.care._limits import StatedLimits
from wbs.link._settings_file import SettingsFile
from wbs.sim import Scenario

_MODELS = {"budget": Budget, "limits": StatedLimits, "profile": Profile, "scenario": Scenario, "settings": SettingsFile}


def facts():
    for kind, model in _MODELS.items():
        yield kind, "format_version"
        yield from _keys(kind, model)


def _keys(table, hint):
    if get_origin(hint):
        for argument in get_args(hint):
            yield from _keys(f"{table}.NAME" if get_origin(hint) is dict else table, argument)
    elif dataclasses.is_dataclass(hint):
        hints = get_type_hints(hint)
        for field in dataclasses.fields(hint):
            yield table, field.name
            yield from _keys(f"{table}.{field.name}", hints[field.name])
