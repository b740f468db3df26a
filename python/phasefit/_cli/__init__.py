"""The command line. Each command is a module with `add_command(commands)`."""

import argparse
import errno
import os
import re
import sys
from collections.abc import Sequence
from typing import Any

from phasefit._cli import explain, fit, info, plot, queue
from phasefit._cli.wording import worded
from phasefit._common.errors import MomentError
from phasefit._core import version

# argparse itself exits with 2 on a usage error.
_FAILED, _NO_FIT, _INTERRUPTED, _PIPE_CLOSED = 1, 3, 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    arguments = argparse.Namespace()
    try:
        _parser().parse_args(argv, arguments)
        arguments.run(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return _report("interrupted", _INTERRUPTED)
    except MomentError as error:
        return _report(worded(arguments, error), _NO_FIT)
    except (ValueError, TypeError, OSError, MemoryError, ModuleNotFoundError) as error:
        if isinstance(error, OSError) and _is_closed_pipe(error):
            _discard_output()
            return _PIPE_CLOSED
        return _report(worded(arguments, error), _FAILED)
    except Exception as error:
        if os.environ.get("PHASEFIT_TRACEBACK"):
            raise
        return _report(f"unexpected {error!r}; PHASEFIT_TRACEBACK=1 shows where", _FAILED)
    return 0


class _Parser(argparse.ArgumentParser):
    """argparse alone takes -1e3 and -inf for options. Each command gets a parser of this class."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf|nan)", re.IGNORECASE)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="phasefit", description="Fit phase-type distributions to three moments.")
    parser.add_argument("--version", action="version", version=f"phasefit {version}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in fit, queue, explain, plot, info:
        command.add_command(commands)
    return parser


def _is_closed_pipe(error: OSError) -> bool:
    """Windows reports an invalid argument. A bad file name has that code too, but is named."""
    is_bare = error.strerror is not None and error.filename is None
    is_invalid = sys.platform == "win32" and error.errno == errno.EINVAL
    return isinstance(error, BrokenPipeError) or (is_invalid and is_bare)


def _report(message: str, code: int) -> int:
    print(f"phasefit: {message}", file=sys.stderr)
    try:
        sys.stdout.flush()
    except OSError:
        _discard_output()
    return code


def _discard_output() -> None:
    """Otherwise Python tries the failed write again at exit, and complains."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
