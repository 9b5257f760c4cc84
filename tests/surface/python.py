"""Every name that `wbs.__all__` leads to, with its arguments, members and choices.

Annotations are left out, since each version of Python and NumPy spells them in its own way.
"""

import ast
import dataclasses
import enum
import inspect
from typing import Annotated, Literal, get_args, get_origin, get_type_hints

import wbs

_PROTOCOLS = {"__add__", "__bytes__", "__enter__", "__iter__"}
_NOT_MADE_BY_USERS = {wbs.Analysis, wbs.link.Connection}


def exported(module=wbs):
    """Each (dotted name, object)."""
    for name in module.__all__:
        item = getattr(module, name)
        yield from exported(item) if inspect.ismodule(item) else [(f"{module.__name__}.{name}", item)]


def members(cls):
    """The methods and properties that the package's own classes give `cls`, by name."""
    ours = [base for base in reversed(cls.__mro__) if base.__module__.startswith("wbs.")]
    found = {name: getattr(cls, name, None) for base in ours for name in vars(base)}
    public = {name: item for name, item in found.items() if not name.startswith("_") or name in _PROTOCOLS}
    return {name: item for name, item in public.items() if inspect.isroutine(item) or isinstance(item, property)}


def facts():
    named = {item for _, item in exported() if inspect.isclass(item)}
    for name, item in exported():
        if inspect.isclass(item):
            yield from _class(name, item, named)
        elif inspect.isfunction(item):
            yield from _function(name, item, named)
        else:
            yield from ((name, member.__name__) for member in get_args(item) if member in named)


def _class(name, cls, named):
    if issubclass(cls, enum.Enum):
        yield from ((name, f"{member.name}={member.value!r}") for member in cls)
        return
    if issubclass(cls, Exception):
        yield name, f"is a {cls.__base__.__name__}"
        return
    assert not issubclass(cls, tuple), f"{name} is a tuple, which cannot gain a field; use a keyword-only dataclass"
    made_by_users = cls in named - _NOT_MADE_BY_USERS
    if dataclasses.is_dataclass(cls):
        yield from _fields(name, cls, made_by_users)
    else:
        yield from _function(name, cls.__init__, named) if made_by_users else ()
        yield from ((name, f".{attribute}") for attribute in _attributes(cls))
    for field, hint in get_type_hints(cls, include_extras=True).items():
        if not field.startswith("_"):
            yield from _within(f"{name}.{field}", hint, named)
    for member, item in members(cls).items():
        if isinstance(item, property):
            yield name, f".{member}"
            yield from _within(f"{name}.{member}", get_type_hints(item.fget).get("return"), named)
        else:
            yield from _function(f"{name}.{member}", item, named)


def _fields(name, cls, made_by_users):
    parameters = [p for p in inspect.signature(cls).parameters.values() if not p.name.startswith("_")]
    if not made_by_users:
        yield from ((name, f".{parameter.name}") for parameter in parameters)
        return
    yield name, f"({', '.join(_spelled(p) for p in parameters if p.kind is not p.KEYWORD_ONLY)})"
    yield from ((name, _spelled(p)) for p in parameters if p.kind is p.KEYWORD_ONLY)


def _attributes(cls):
    """Those that a method assigns."""
    nodes = ast.walk(ast.parse(inspect.getsource(cls)))
    stored = [node for node in nodes if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)]
    return sorted({node.attr for node in stored if ast.unparse(node.value) == "self" and node.attr[0] != "_"})


def _function(name, function, named):
    """What a call must have is one fact, and each option is another."""
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    options = [p for p in parameters if p.kind is p.KEYWORD_ONLY and p.default is not p.empty]
    ordered = [_spelled(p) for p in parameters if p.kind is not p.KEYWORD_ONLY]
    required = [p.name for p in parameters if p.kind is p.KEYWORD_ONLY and p not in options]
    yield name, f"({', '.join(ordered + ['*'] * bool(required) + required)})"
    yield from ((name, _spelled(option)) for option in options)
    for parameter, hint in get_type_hints(function, include_extras=True).items():
        yield from _within(f"{name}()" if parameter == "return" else f"{name}({parameter})", hint, named)


def _spelled(parameter):
    stars = {parameter.VAR_POSITIONAL: "*", parameter.VAR_KEYWORD: "**"}.get(parameter.kind, "")
    if (default := parameter.default) is parameter.empty:
        return stars + parameter.name
    return f"{parameter.name}={(default.value if isinstance(default, enum.Enum) else default)!r}"


def _within(place, hint, named):
    """The choices in an annotation, and the classes that have no public name but that a user gets hold of."""
    if hint == wbs.link.Message:  # its public members are listed under its own name
        return
    if get_origin(hint) is Literal:
        yield from ((place, repr(choice)) for choice in get_args(hint))
    elif get_origin(hint) is Annotated:
        yield from ((place, repr(str(choice))) for choice in getattr(hint.__metadata__[0], "names", ()) if choice)
    elif get_origin(hint):
        if "numpy" not in repr(get_origin(hint)):
            for argument in get_args(hint):
                yield from _within(place, argument, named)
    elif inspect.isclass(hint) and hint.__module__.startswith("wbs.") and hint not in named:
        yield from _class(place, hint, named)
