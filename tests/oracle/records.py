"""Reference values that are slow to compute, stored in records.json under the call that gives each.

A call that has no record is computed. `python -m tests.oracle.records` computes every recorded call
again and rewrites the file, so to record a new call, add it there with a value of null.
"""

import functools
import importlib
import json
from pathlib import Path

_FILE = Path(__file__).with_name("records.json")
RECORDS = json.loads(_FILE.read_text())


def recorded(function):
    """For a function that gives floats, and whose arguments print as Python in its module."""

    @functools.wraps(function)
    def look_up(*arguments):
        module = function.__module__.rpartition(".")[2]
        call = f"{module}.{function.__name__}({', '.join(map(repr, arguments))})"
        return function(*arguments) if RECORDS.get(call) is None else RECORDS[call]

    return look_up


def compute(call):
    module, _, expression = call.partition(".")
    names = vars(importlib.import_module(f"tests.oracle.{module}"))
    name = expression.partition("(")[0]
    return eval(expression, names | {name: names[name].__wrapped__})


if __name__ == "__main__":
    lines = (f"  {json.dumps(call)}: {json.dumps(compute(call))}" for call in sorted(RECORDS))
    _FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n")
