"""An output file that appears whole or not at all."""

import io
import os
import secrets
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

STANDARD_STREAM = "-"

_EAGER_BYTES = 8 << 20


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
    try:
        read = os.fstat(sys.stdin.fileno()) if source == STANDARD_STREAM else os.stat(source)
        written = os.fstat(sys.stdout.fileno()) if target == STANDARD_STREAM else os.stat(target)
    except (OSError, AttributeError):  # one of them is missing or closed
        return
    if os.path.samestat(read, written) and stat.S_ISREG(read.st_mode):
        raise ValueError("the output would overwrite the input; name another file with -o")


@contextmanager
def open_output(path: str) -> Iterator[IO[bytes]]:
    """A file that replaces `path` if all goes well. A pipe or a device is written directly."""
    if path == STANDARD_STREAM:
        if sys.stdout is None:
            raise ValueError("standard output is closed; name a file with -o")
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    elif os.path.exists(path) and not os.path.isfile(path):
        with explained(f"cannot write {path}"), open(path, "wb") as stream:
            yield stream
    elif not os.path.basename(path):
        raise ValueError(f"{path!r} is not a file name; try one such as fits.csv")
    else:
        with (
            explained(f"cannot write {path}", "; nothing there was changed"),
            _replacing(os.path.realpath(path)) as file,
        ):
            yield file


@contextmanager
def _replacing(path: str) -> Iterator[IO[bytes]]:
    earlier_mode = None
    with suppress(FileNotFoundError), open(path, "r+b") as earlier:  # fails if write-protected
        earlier_mode = stat.S_IMODE(os.fstat(earlier.fileno()).st_mode)
    draft = os.path.join(os.path.dirname(path), f".phasefit-{secrets.token_hex(8)}.part")
    try:
        with io.BufferedWriter(_EagerFile(draft, "x")) as file:
            if earlier_mode is not None:
                os.chmod(draft, earlier_mode)
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(draft)
