"""An output file that appears whole or not at all."""

import io
import os
import secrets
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from phasefit._common.errors import InputError

STANDARD_STREAM = "-"

_EAGER_BYTES = 8 << 20
_MOST_LINKS = 40


class _EagerFile(io.FileIO):
    """Sends its bytes on to the disk as they come, so that the closing fsync has little to do."""

    _sent = 0

    def write(self, data: Any, /) -> int:
        count = super().write(data)
        if (end := self.tell()) - self._sent > _EAGER_BYTES and hasattr(os, "posix_fadvise"):
            os.posix_fadvise(self.fileno(), self._sent, end - self._sent, os.POSIX_FADV_DONTNEED)
            self._sent = end
        return count


@contextmanager
def explained(failure: str, outcome: str = "") -> Iterator[None]:
    """Reword an `OSError` for users, keeping its type and number."""
    try:
        yield
    except OSError as error:
        reworded = type(error)(f"{failure}: {error.strerror or error}{outcome}")
        reworded.errno = error.errno
        raise reworded from None


def refuse_overwriting(source: str, target: str) -> None:
    """Refuse a `target` that is `source` by any name, link or redirection."""
    is_file = STANDARD_STREAM not in (source, target)
    if is_file and Path(os.path.realpath(source)) in Path(os.path.realpath(target)).parents:
        raise InputError(
            "the output would become part of the input", "name one outside that folder"
        )
    try:
        read = os.fstat(sys.stdin.fileno()) if source == STANDARD_STREAM else os.stat(source)
        written = os.fstat(sys.stdout.fileno()) if target == STANDARD_STREAM else os.stat(target)
    except (OSError, AttributeError):  # one of them is missing or closed
        return
    if os.path.samestat(read, written) and stat.S_ISREG(read.st_mode):
        raise InputError("the output would overwrite the input", "name another file with -o")


def check_output(path: str) -> None:
    """Fail before any work is done if `path` plainly cannot be written."""
    if path == STANDARD_STREAM:
        return
    with explained(f"cannot write {path}"):
        if os.path.isfile(path) or os.path.isdir(path):
            open(path, "r+b").close()
        elif not os.path.exists(path):
            tempfile.TemporaryFile(dir=os.path.dirname(os.path.realpath(path))).close()


@contextmanager
def open_output(path: str) -> Iterator[IO[bytes]]:
    """A file that replaces `path` if all goes well. A pipe or a device is written directly."""
    if path == STANDARD_STREAM:
        if sys.stdout is None:
            raise InputError("standard output is closed", "name a file with -o")
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    elif (descriptor := _own_descriptor(path)) is not None:
        with explained(f"cannot write {path}"), open(descriptor, "wb", closefd=False) as stream:
            yield stream
    elif os.path.exists(path) and not os.path.isfile(path):
        with explained(f"cannot write {path}"), open(path, "wb") as stream:
            yield stream
    elif not os.path.basename(path):
        raise InputError(f"{path!r} is not a file name", "try one such as fits.csv")
    else:
        with _replacing(path) as file:
            yield file


def _own_descriptor(path: str) -> int | None:
    """The descriptor that a name such as /dev/stdout stands for. It may be open on a file."""
    descriptors = {os.path.realpath("/dev/fd"), f"/proc/{os.getpid()}/fd"}
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(path)
        if name.isdecimal() and os.path.realpath(folder) in descriptors:
            return int(name)
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None


@contextmanager
def _replacing(name: str) -> Iterator[IO[bytes]]:
    path = os.path.realpath(name)
    draft = os.path.join(os.path.dirname(path), f".phasefit-{secrets.token_hex(8)}.part")
    try:
        with explained(f"cannot write {name}", "; nothing there was changed"):
            earlier = None
            with suppress(FileNotFoundError), open(path, "r+b") as old:  # fails if write-protected
                earlier = os.fstat(old.fileno())
            with io.BufferedWriter(_EagerFile(draft, "x")) as file:
                may_replace = earlier is None or _hand_over(draft, path, earlier)
                yield file
                file.flush()
                os.fsync(file.fileno())
            if may_replace:
                os.replace(draft, path)
        if not may_replace:  # another user's file stays theirs only if it is written in place
            with explained(f"cannot write {name}", "; it is now incomplete"):
                shutil.copyfile(draft, path)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(draft)


def _hand_over(draft: str, path: str, earlier: os.stat_result) -> bool:
    """Give the draft the earlier file's owner and permissions. Returns whether that is allowed."""
    own, is_allowed = os.stat(draft), True
    if (own.st_uid, own.st_gid) != (earlier.st_uid, earlier.st_gid):
        try:
            os.chown(draft, earlier.st_uid, earlier.st_gid)
        except OSError:
            is_allowed = False
    shutil.copystat(path, draft)  # with any access control list
    os.utime(draft)
    return is_allowed
