"""Opening a file or standard input, and unpacking it. Content decides the kind, not the name."""

import bz2
import functools
import gzip
import io
import lzma
import os
import re
import stat
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import PurePosixPath
from typing import IO, Any

from phasefit._common.errors import InputError, Remedy
from phasefit._common.output_file import STANDARD_STREAM, explained
from phasefit._files.table import quoted

_MOST_LAYERS = 3
_PACKED_BYTES = 1 << 16
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_IN_WORKBOOKS = {"[Content_Types].xml", "META-INF/manifest.xml"}


class _Streams(io.RawIOBase):
    """Every stream of an xz or bzip2 file. Python's readers stop quietly at a faulty one."""

    def __init__(self, new_decompressor: Callable[[], Any], packed: "_Peeked") -> None:
        self._new_decompressor, self._packed = new_decompressor, packed
        self._decompressor = new_decompressor()

    def read(self, size: int = -1) -> bytes:
        unpacked = bytearray()
        while len(unpacked) < size:
            piece = b""
            if self._decompressor.eof:
                piece = self._decompressor.unused_data.lstrip(b"\0")  # padding between streams
                while not piece and (more := self._packed.read(_PACKED_BYTES)):
                    piece = more.lstrip(b"\0")
                if not piece:
                    break
                self._decompressor = self._new_decompressor()
            elif self._decompressor.needs_input and not (piece := self._packed.read(_PACKED_BYTES)):
                raise EOFError("a stream has no end")
            unpacked += self._decompressor.decompress(piece, size - len(unpacked))
        return bytes(unpacked)


_DECOMPRESSORS: dict[bytes, Any] = {
    rb"\x1f\x8b": gzip.open,
    rb"\xfd7zXZ\x00": functools.partial(_Streams, lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ)),
    rb"BZh[1-9](1AY&SY|\x17rE8P\x90)": functools.partial(_Streams, bz2.BZ2Decompressor),
}


class _Peeked:
    """A stream whose first bytes can be looked at without a seek."""

    def __init__(self, stream: IO[bytes]) -> None:
        self.stream = stream
        with unpacking():
            self.start = self._ahead = stream.read(1024)

    def read(self, size: int) -> bytes:
        taken, self._ahead = self._ahead[:size], self._ahead[size:]
        with unpacking():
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
        raise InputError(f"this is packed more than {_MOST_LAYERS} times over", "unpack it first")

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
            self._layer.stream = copy
        self._file.seek(0)
        return self._file

    def _unpack(self) -> bool:
        self.is_workbook = self.start.startswith(_OLD_WORKBOOK)
        if self.start.startswith(b"\x89HDF"):
            raise InputError("this is an HDF5 file", "save the table as Parquet, CSV or .npy")
        if self.start.startswith((b"ustar\0", b"ustar  \0"), 257):
            raise InputError("this is a tar archive", "unpack it first", Remedy.PIPE_TAR)
        if self.start.startswith(b"\x28\xb5\x2f\xfd"):
            raise InputError("this is a Zstandard file", "unpack it first", Remedy.PIPE_ZSTD)
        for magic, decompress in _DECOMPRESSORS.items():
            if re.match(magic, self.start):
                self._layer = _Peeked(self._cleanup.enter_context(decompress(self._layer)))
                return True
        if self.start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            file = self.seekable_file()
            with unpacking():
                archive = self._cleanup.enter_context(zipfile.ZipFile(file))
                if _IN_WORKBOOKS & set(archive.namelist()):
                    self.is_workbook = True
                    return False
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
            raise InputError("it is closed", "name a file")
        else:
            yield Source(sys.stdin.buffer, cleanup)


def _only_member(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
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
        raise InputError("the zip archive needs a password", "unpack it first")
    return members[0]


@contextmanager
def unpacking() -> Iterator[None]:
    damage = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, UnicodeDecodeError, OSError)
    try:
        yield
    except NotImplementedError as error:
        raise InputError(f"this kind of zip archive is not read ({error})", "unpack it") from None
    except damage as error:
        raise InputError(f"the file is damaged or cut short ({error})", "get a new copy") from None
