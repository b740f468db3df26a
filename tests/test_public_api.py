"""The public names, signatures and flags are in public_api.txt. Running this file rewrites it."""

import argparse
import dataclasses
import enum
import importlib
import inspect
from pathlib import Path

import phasefit as pf
from phasefit._cli import _parser

PINNED = Path(__file__).with_name("public_api.txt")
MODULES = ["phasefit", *(f"phasefit.{name}" for name in pf._SUBPACKAGES)]


def signature(function):
    found = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in found.parameters.values() if p.name != "self"]
    return str(found.replace(parameters=bare, return_annotation=found.empty))


def is_result(cls):
    return dataclasses.is_dataclass(cls) or issubclass(cls, tuple) or cls.__name__ == "TimeAverage"


def describe_class(name, cls):
    if issubclass(cls, enum.Enum):
        yield from (f"{name}.{member.name} = {member.value!r}" for member in cls)
        return
    yield name if is_result(cls) else name + signature(cls)
    ours = [base for base in cls.__mro__ if base.__module__.startswith("phasefit")]
    members = {member for base in ours for member in vars(base)}
    members.update(getattr(cls, "__dataclass_fields__", ()))
    for member in sorted(member for member in members if not member.startswith("_")):
        value = getattr(cls, member, None)
        yield f"{name}.{member}{signature(value) if inspect.isroutine(value) else ''}"


def describe_command(parser):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from describe_command(command)
        elif action.dest != "help":
            choices = f" {{{','.join(action.choices)}}}" if action.choices else ""
            yield f"{parser.prog} {'/'.join(action.option_strings) or action.dest}{choices}"


def describe():
    for module in map(importlib.import_module, MODULES):
        for short in module.__all__:
            name, value = f"{module.__name__}.{short}", getattr(module, short)
            if inspect.isclass(value):
                yield from describe_class(name, value)
            else:
                yield name + (signature(value) if callable(value) else "")
    yield from describe_command(_parser())


def test_the_public_interface_is_the_pinned_one():
    assert list(describe()) == PINNED.read_text().splitlines()


def test_public_modules_show_nothing_else():
    for module in map(importlib.import_module, MODULES):
        shown = {name for name in vars(module) if not name.startswith("_")}
        assert shown - set(module.__all__) <= set(pf._SUBPACKAGES)


if __name__ == "__main__":
    PINNED.write_text("\n".join(describe()) + "\n")
