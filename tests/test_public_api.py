"""The public names, signatures and flags are in public_api.txt. Running this file rewrites it."""

import argparse
import ast
import dataclasses
import doctest
import enum
import importlib
import inspect
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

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
                yield name + (signature(value) if inspect.isfunction(value) else "")
    yield from describe_command(_parser())


def test_the_public_interface_is_the_pinned_one():
    assert list(describe()) == PINNED.read_text().splitlines()


def test_public_modules_show_nothing_else():
    for module in map(importlib.import_module, MODULES):
        shown = {name for name in vars(module) if not name.startswith("_")}
        assert shown - set(module.__all__) <= set(pf._SUBPACKAGES)


def public_objects():
    for module in map(importlib.import_module, MODULES):
        for value in (getattr(module, name) for name in module.__all__):
            if inspect.isfunction(value) or inspect.isclass(value):
                yield module, value


def public_functions():
    for _, value in public_objects():
        members = inspect.getmembers(value) if inspect.isclass(value) else [("", value)]
        for name, member in members:
            function = getattr(member, "fget", member)
            is_ours = inspect.isfunction(function) and function.__module__.startswith("phasefit")
            if is_ours and (name == "__init__" or not name.startswith("_")):
                yield function


def test_pickles_name_the_public_module():
    assert [
        value for module, value in public_objects() if value.__module__ != module.__name__
    ] == []


def test_signatures_are_short_and_name_their_types():
    for function in public_functions():
        found = inspect.signature(function)
        assert len(str(found)) < 500, function
        assert not re.search(r"(: |-> )'?(typing\.)?Any\b|\*\*", str(found)), function


def texts(node, name):
    """Docstrings, and the strings under assignments, of which a running program keeps none."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        yield name, str(node.value.value), node.lineno
    elif isinstance(node, ast.FunctionDef | ast.ClassDef):
        name = f"{name}.{node.name}"
    for child in ast.iter_child_nodes(node):
        yield from texts(child, name)


def examples():
    """Read from the source, so that no decorator can hide one."""
    package = Path(pf.__file__).parent
    for path in sorted(package.rglob("*.py")):
        module = ".".join(path.relative_to(package).with_suffix("").parts)
        for name, text, line in texts(ast.parse(path.read_bytes()), module):
            if ">>>" in text:
                marks = [pytest.mark.slow] if "njit" in text else []
                yield pytest.param(text, name, path, line, id=name, marks=marks)


@pytest.mark.parametrize(("text", "name", "path", "line"), list(examples()))
def test_examples_in_docstrings_print_what_they_show(text, name, path, line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"np": np, "pf": pf}
    test = doctest.DocTestParser().get_doctest(text, names, name, str(path), line - 1)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    failed, attempted = runner.run(test)
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
    assert attempted
    assert not failed


@pytest.mark.slow
def test_dir_lists_the_subpackages_that_can_load_and_help_works():
    code = "import phasefit as pf, pydoc; print(*dir(pf)); pydoc.render_doc(pf)"
    for before, missing in ("", set()), ("import sys; sys.modules['numba'] = None; ", {"numba"}):
        listed = subprocess.check_output([sys.executable, "-c", before + code], text=True).split()
        assert set(pf._SUBPACKAGES) - set(listed) == missing


def test_an_adjusted_law_says_so():
    law = pf.fit(1, 1, 1, max_phases=4, errors="nearest")
    assert repr(law) == f"<ADJUSTED {pf.EC(4, 1, 4, 4, 4, 1)!r}>"


if __name__ == "__main__":
    PINNED.write_text("\n".join(describe()) + "\n")
