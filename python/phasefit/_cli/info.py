"""`phasefit info`: what is installed, and how it will run."""

import argparse
from typing import Any

from phasefit._core import fitting, version
from phasefit._threads import thread_count


def add_command(commands: Any) -> None:
    parser = commands.add_parser("info", help="show the version, instruction set and threads")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    print(f"version:          {version}")
    print(f"instruction set:  {fitting.instruction_set()}")
    print(f"available sets:   {', '.join(fitting.instruction_sets())}")
    print(f"threads:          {thread_count()}")
