"""The command line. Each command is a module with `add_command(commands)`."""

import argparse
import importlib
import pkgutil
from collections.abc import Sequence


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    parser = argparse.ArgumentParser(prog="phasefit")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for info in pkgutil.iter_modules(__path__):
        module = importlib.import_module(f"{__name__}.{info.name}")
        if hasattr(module, "add_command"):
            module.add_command(commands)
    arguments = parser.parse_args(argv)
    arguments.run(arguments)
    return 0
