"""Finding the classes in a package's modules, so that adding a file is all it takes to add one."""

import importlib
import pkgutil
from types import ModuleType
from typing import TypeVar

_T = TypeVar("_T")


def subclasses_in(package: ModuleType, base: type[_T]) -> list[type[_T]]:
    """The subclasses of `base` that the package's modules define, ordered by module name."""
    found = []
    for name in sorted(module.name for module in pkgutil.iter_modules(package.__path__)):
        module = importlib.import_module(f"{package.__name__}.{name}")
        for item in vars(module).values():
            if isinstance(item, type) and item.__module__ == module.__name__:
                found += [item] if issubclass(item, base) else []
    return found
