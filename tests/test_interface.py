"""The public interface is exactly what tests/stored/interface.txt lists.

Lines may be added to that file. A released line may never change or go.
"""

import inspect

import click
import pytest
from support import STORED

import maxclique as mc
from maxclique._cli import main

# Inherited from the standard library, which promises them itself.
_INHERITED = {"add_note", "args", "with_traceback", "get", "items", "keys", "values"}


def parameters(name, function):
    position = 0
    for parameter in inspect.signature(function).parameters.values():
        if parameter.name == "self" or parameter.kind is parameter.VAR_POSITIONAL:
            continue
        is_positional = parameter.kind is parameter.POSITIONAL_OR_KEYWORD
        place = (
            f"{position}: " if is_positional else "**" * (parameter.kind is parameter.VAR_KEYWORD)
        )
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        position += is_positional
        yield f"{name}({place}{parameter.name}{default})"


def members(name, cls):
    fields = getattr(cls, "__dataclass_fields__", {})
    for member in {*dir(cls), *fields} - _INHERITED:
        if member.startswith("_"):
            continue
        value = getattr(cls, member, None)
        is_option = member in fields and issubclass(cls, mc.algorithms.Algorithm)
        yield f"{name}.{member}" + (f"={value!r}" if is_option else "")
        if inspect.isroutine(value):
            yield from parameters(f"{name}.{member}", value)


def python_names(module):
    for name in module.__all__:
        value, qualified = getattr(module, name), f"{module.__name__}.{name}"
        yield qualified
        if inspect.ismodule(value):
            yield from python_names(value)
        elif inspect.isclass(value):
            yield from members(qualified, value)
        elif callable(value):
            yield from parameters(qualified, value)


def command_names(path, command):
    yield path
    for parameter in command.params:
        flags = (*parameter.opts, *parameter.secondary_opts)
        yield from (f"{path} {flag}" for flag in flags if flag.startswith("-"))
        if isinstance(parameter.type, click.Choice) and parameter.name != "format":
            yield from (f"{path} {parameter.name}={choice}" for choice in parameter.type.choices)
    for name, child in getattr(command, "commands", {}).items():
        yield from command_names(f"{path} {name}", child)


def interface():
    plot = pytest.importorskip("maxclique.plot")
    return {*python_names(mc), *python_names(plot), *command_names("maxclique", main)}


def test_the_interface_is_the_listed_one():
    assert interface() == set((STORED / "interface.txt").read_text().splitlines())
