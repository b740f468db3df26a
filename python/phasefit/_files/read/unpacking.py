"""Opening a file or standard input, and unpacking it. Content decides the kind, not the name."""

import bz2
import gzip
import lzma
import os
import stat
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import PurePosixPath
from typing import IO, Any

from phasefit._common.errors import InputError, Remedy
from phasefit._common.output_file import STANDARD_STREAM, explained
from phasefit._files.table import quoted

_MOST_LAYERS = 3
_DECOMPRESSORS: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
}
_SPREADSHEET = "this is a spreadsheet workbook; save the sheet as 'CSV UTF-8' and fit that file"
_REFUSED = {
    b"\xd0\xcf\x11\xe0": _SPREADSHEET,
    b"ARROW1": "this is an Arrow (Feather) file; save it as Parquet or CSV",
    b"\x89HDF": "this is an HDF5 file; save the table as Parquet, CSV or .npy",
}


class _Peeked:
    """A stream whose first bytes can be looked at without a seek."""

    def __init__(self, stream: IO[bytes]) -> None:
        self.stream = stream
        with _unpacking():
            self.start = self._ahead = stream.read(1024)

    def read(self, size: int) -> bytes:
        taken, self._ahead = self._ahead[:size], self._ahead[size:]
        with _unpacking():
            return taken + self.stream.read(size - len(taken))


class Source:
    """The unpacked bytes of an input."""

    def __init__(self, file: IO[bytes], cleanup: ExitStack) -> None:
        self._file = file
        self._cleanup = cleanup
        details = os.fstat(file.fileno())
        self._size = details.st_size if stat.S_ISREG(details.st_mode) else 0
        self._layer = _Peeked(file)
        for _ in range(_MOST_LAYERS + 1):
            if not self._unpack():
                return
        raise ValueError(f"this is packed more than {_MOST_LAYERS} times over; unpack it first")

    @property
    def start(self) -> bytes:
        return self._layer.start

    def pieces(self, size: int) -> Iterator[bytes]:
        return iter(lambda: self._layer.read(size), b"")

    def share_read(self) -> float | None:
        return self._file.tell() / self._size if self._size else None

    def seekable_file(self) -> IO[bytes]:
        """All of the bytes in a real file: the input itself, or else a temporary copy."""
        if self._layer.stream is not self._file or not self._size:
            copy = self._cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            copy.writelines(self.pieces(1 << 20))
            self._file, self._size = copy, copy.tell()
        self._file.seek(0)
        return self._file

    def _unpack(self) -> bool:
        for magic, reason in _REFUSED.items():
            if self.start.startswith(magic):
                raise ValueError(reason)
        if self.start.startswith((b"ustar\0", b"ustar  \0"), 257):
            raise InputError("this is a tar archive", "unpack it first", Remedy.PIPE_TAR)
        if self.start.startswith(b"\x28\xb5\x2f\xfd"):
            raise InputError("this is a Zstandard file", "unpack it first", Remedy.PIPE_ZSTD)
        for magic, decompress in _DECOMPRESSORS.items():
            if self.start.startswith(magic):
                self._layer = _Peeked(self._cleanup.enter_context(decompress(self._layer)))
                return True
        if self.start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            file = self.seekable_file()
            with _unpacking():
                archive = self._cleanup.enter_context(zipfile.ZipFile(file))
                member = self._cleanup.enter_context(archive.open(_only_member(archive)))
            self._layer = _Peeked(member)
            return True
        return False


@contextmanager
def open_source(path: str) -> Iterator[Source]:
    with ExitStack() as cleanup:
        if path != STANDARD_STREAM:
            with explained(f"cannot read {path}"):
                file = cleanup.enter_context(open(path, "rb"))
            yield Source(file, cleanup)
        elif sys.stdin is None:
            raise ValueError("it is closed; name a file")
        else:
            yield Source(sys.stdin.buffer, cleanup)


def _only_member(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    if {"[Content_Types].xml", "META-INF/manifest.xml"} & set(archive.namelist()):
        raise ValueError(_SPREADSHEET)
    members = [
        member
        for member in archive.infolist()
        if not member.filename.endswith("/")
        and not PurePosixPath(member.filename).name.startswith(".")  # as macOS adds
    ]
    if not members:
        raise ValueError("the zip archive is empty")
    if len(members) > 1:
        names = ", ".join(quoted(member.filename) for member in members[:5])
        cause = f"the zip archive holds {len(members):,} files ({names})"
        raise InputError(cause, "unpack it first", Remedy.PIPE_ZIP)
    if members[0].flag_bits & 1:
        raise ValueError("the zip archive needs a password; unpack it first")
    return members[0]


@contextmanager
def _unpacking() -> Iterator[None]:
    damage = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, UnicodeDecodeError, OSError)
    try:
        yield
    except NotImplementedError as error:
        raise ValueError(f"this kind of zip archive is not read ({error}); unpack it") from None
    except damage as error:
        raise ValueError(f"the file is damaged or cut short ({error}); get a new copy") from None
