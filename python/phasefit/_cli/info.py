"""`phasefit info`: what is installed, and how it will run."""

import argparse
from typing import Any

from phasefit._common.threads import thread_count
from phasefit._core import fitting, version
from phasefit._install_paths import get_cmake_dir, get_include, get_library_dir

_FOLDERS = {
    "include": (get_include, "the C and C++ headers"),
    "library": (get_library_dir, "the C library"),
    "cmake": (get_cmake_dir, "the CMake package, for -Dphasefit_DIR"),
}


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "info", help="show the version, instruction set, threads and folders for C and C++"
    )
    only = parser.add_mutually_exclusive_group()
    for name, (_, content) in _FOLDERS.items():
        only.add_argument(
            f"--{name}-dir",
            dest="folder",
            action="store_const",
            const=name,
            help=f"print only the folder of {content}",
        )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    folders = {name: find() for name, (find, _) in _FOLDERS.items()}
    if arguments.folder:
        print(folders[arguments.folder])
        return
    facts = {
        "version": version,
        "instruction set": fitting.instruction_set(),
        "available sets": ", ".join(fitting.instruction_sets()),
        "threads": thread_count(),
        **{f"{name} dir": folder for name, folder in folders.items()},
    }
    for key, value in facts.items():
        print(f"{key + ':':<18}{value}")
