"""Describe the public interface of whichever `mclp_teach` is installed, as plain data."""

import argparse
import ast
import dataclasses
import inspect
import pkgutil
import runpy
from contextlib import suppress
from functools import cached_property
from unittest.mock import patch


def find(path):
    """Return what `from module import name` gives, for a path "module:name" or "module:A.b"."""
    module, _, names = path.partition(":")
    first, *rest = names.split(".")
    exec(f"from {module} import {first}", scope := {})
    found = scope[first]
    for name in rest:
        found = getattr(found, name)
    return found


def parameters(function):
    """Return each parameter's name, its kind, and the repr of its default or None."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def members(cls):
    """Return the public attributes that a class of ours defines or inherits from another."""
    ours = [base for base in cls.__mro__ if base.__module__.startswith("mclp_teach")]
    names = {name for base in ours for name in vars(base)}
    names |= (
        {field.name for field in dataclasses.fields(cls)}
        if dataclasses.is_dataclass(cls)
        else set()
    )
    return sorted(name for name in names if not name.startswith("_"))


def describe(thing):
    if inspect.isclass(thing):
        found = {"members": members(thing), "bases": [base.__name__ for base in thing.__mro__]}
        with suppress(ValueError):  # an exception may have no signature of its own
            found["parameters"] = parameters(thing)
        return found
    if inspect.isroutine(thing) or hasattr(thing, "__wrapped__"):
        return {"parameters": parameters(thing)}
    return {"value": thing} if isinstance(thing, str) else {}


def with_methods(path):
    """Yield a path and, if it names a class, the paths of its public methods."""
    yield path
    if inspect.isclass(cls := find(path)):
        for name in members(cls):
            member = getattr(cls, name, None)
            if inspect.isroutine(member) and not isinstance(member, cached_property):
                yield f"{path}.{name}"


def flags():
    """Return the arguments of each command, from the parser that the command line meets."""

    def caught(parser, *_):
        raise StopIteration(parser)

    with patch.object(argparse.ArgumentParser, "parse_known_args", caught):
        try:
            runpy.run_module("mclp_teach", run_name="__main__")
        except StopIteration as stop:
            top = stop.value
    (commands,) = top._subparsers._group_actions
    return {name: _arguments(parser) for name, parser in {"": top, **commands.choices}.items()}


def _arguments(parser):
    positionals = [action for action in parser._actions if not action.option_strings]
    return {
        name: {
            "action": type(action).__name__,
            "nargs": action.nargs,
            "required": action.required,
            "default": None if action.default is None else str(action.default),
            "choices": sorted(action.choices or ()),
        }
        for action in parser._actions
        for name in action.option_strings or [f"positional {positionals.index(action) + 1}"]
    }


def names_used(source):
    """Yield the path of each name that some code takes from the library."""
    tree, bound = ast.parse(source), {}
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("mclp_teach"):
            for alias in node.names:
                yield f"{node.module}:{alias.name}"
                bound[alias.asname or alias.name] = f"{node.module}.{alias.name}"
        elif isinstance(node, ast.Import):
            bound |= {a.asname or a.name: a.name for a in node.names if a.name == "mclp_teach"}
    for node in ast.walk(tree):
        module = isinstance(node, ast.Attribute) and bound.get(getattr(node.value, "id", ""))
        if module and inspect.ismodule(pkgutil.resolve_name(module)):
            yield f"{module}:{node.attr}"
