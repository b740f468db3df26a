"""From bytes in any encoding to chunks of whole lines in UTF-8."""

import codecs
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from phasefit._common.errors import InputError, Remedy
from phasefit._core.text import count_lines
from phasefit._files.read.records import LINE_BREAK
from phasefit._files.read.unpacking import Source
from phasefit._files.table import MOST_LINE_BYTES, Note, quoted

CHUNK_BYTES = 2 << 20

_BYTE_ORDER_MARKS = {  # UTF-32 first: its little-endian mark starts with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# Western text has its accents among plain letters. Cyrillic, Greek and East Asian text has runs of
# high bytes; UTF-8 has a lead byte and its followers; five bytes mean nothing in Windows-1252.
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{4}|(?<![A-Za-z\x80-\xff])[\xb0-\xff][\x80-\xff]{1,2}(?![A-Za-z\x80-\xff])"
    rb"|[\xc2-\xc5][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\x81\x8d\x8f\x90\x9d]"
)
_CONTROL_CODE = re.compile(rb"[\x02-\x08\x0e-\x1a]")
_LINE_BREAK = re.compile(LINE_BREAK.encode())
_LINE_END = re.compile(rb"[\r\n]|\Z")

# Undecodable bytes become 0xff, which is never UTF-8, and are reported once their line is known.
codecs.register_error("phasefit.mark", lambda error: ("\udcff", error.end))


class Chunk(NamedTuple):
    """Whole lines, the number of the first, and how many there are if that is known."""

    line: int
    data: bytes
    lines: int | None = None


def text_chunks(source: Source, encoding: str | None, note: Note) -> Iterator[Chunk]:
    """The text of `source`. A byte-order mark outranks `encoding`."""
    encoding = _marked_encoding(source.start) or encoding or _unmarked_utf16(source.start)
    pieces = source.pieces(CHUNK_BYTES)
    if encoding is None:
        if len(_CONTROL_CODE.findall(source.start)) > len(source.start) / 20:
            raise InputError(
                "this is not text, Parquet or .npy, nor any format that is read", "save it as CSV"
            )
        return _utf8_or_western(_whole_lines(pieces), note)
    return _checked(_whole_lines(_transcoded(pieces, encoding)), encoding)


def from_line(chunks: Iterator[Chunk], first_line: int) -> Iterator[Chunk]:
    for chunk in chunks:
        if chunk.line >= first_line:
            yield chunk
            continue
        ends = itertools.islice(_LINE_BREAK.finditer(chunk.data), first_line - chunk.line - 1, None)
        if (end := next(ends, None)) and (kept := chunk.data[end.end() :]):
            yield Chunk(first_line, kept)


def with_head(chunks: Iterator[Chunk], first_line: int, lines: int) -> Iterator[Chunk]:
    """The chunks from `first_line` on. There is always a first, with `lines` lines if it can."""
    chunks, head = from_line(chunks, first_line), b""
    for chunk in chunks:
        head += chunk.data
        if count_lines(head) > lines or len(head) > MOST_LINE_BYTES:
            break
    yield Chunk(first_line, head)
    yield from chunks


def _marked_encoding(start: bytes) -> str | None:
    return next((name for mark, name in _BYTE_ORDER_MARKS.items() if start.startswith(mark)), None)


def _unmarked_utf16(start: bytes) -> str | None:
    """Digits and separators in UTF-16 have a zero in every other byte."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) <= len(start) / 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _transcoded(pieces: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    for text in codecs.iterdecode(pieces, encoding, "phasefit.mark"):
        yield text.encode(errors="surrogateescape")


def _whole_lines(pieces: Iterator[bytes]) -> Iterator[Chunk]:
    line, rest = 1, b""
    for piece in pieces:
        if (
            len(rest) + len(piece) > MOST_LINE_BYTES
            and _line_end(rest + piece, 0) > MOST_LINE_BYTES
        ):
            raise InputError(
                f"line {line} is longer than the limit of {MOST_LINE_BYTES >> 20} MiB",
                "write one row or one observation a line",
            )
        # A CR at the very end may be half of a CR LF.
        feed = piece.rfind(b"\n")
        end = max(feed, piece.rfind(b"\r", feed + 1, -1)) + 1
        if end or (piece and rest.endswith(b"\r")):
            whole, rest = b"".join([rest, memoryview(piece)[:end]]), b""
            yield Chunk(line, whole, lines := count_lines(whole))
            line += lines
        rest += piece[end:]
    if rest:
        yield Chunk(line, rest + b"\n")


def _checked(chunks: Iterator[Chunk], encoding: str) -> Iterator[Chunk]:
    for chunk in chunks:
        if (offset := _first_invalid(chunk.data)) is not None:
            raise InputError(
                f"line {_line_number(chunk, offset)} is not valid {encoding.removesuffix('-sig')}",
                "mend that line, or save the file again as UTF-8",
            )
        yield chunk


def _utf8_or_western(chunks: Iterator[Chunk], note: Note) -> Iterator[Chunk]:
    """The first text beyond ASCII decides between UTF-8 and Windows-1252."""
    is_utf8 = None
    for chunk in chunks:
        if chunk.data.isascii():
            yield chunk
            continue
        invalid = _first_invalid(chunk.data)
        if invalid is None and is_utf8 is not False:
            is_utf8 = True
            yield chunk
            continue
        doubt = _NOT_WESTERN.search(chunk.data)
        if is_utf8 or doubt:
            offset = doubt.start() if doubt and invalid is None else invalid or 0
            cause = "the encoding is ambiguous, neither all UTF-8 nor plainly Western"
            place = f"line {_line_number(chunk, offset)}"
            raise InputError(cause, Remedy.ENCODING, "save the file again as UTF-8", place=place)
        if is_utf8 is None and invalid is not None:
            excerpt = chunk.data[max(invalid - 20, 0) : _line_end(chunk.data, invalid)]
            note(
                f"line {_line_number(chunk, invalid)} is not UTF-8, so the file is read as "
                f"Windows-1252: {quoted(excerpt.splitlines()[-1].decode('cp1252'))}",
                Remedy.ENCODING,
            )
        is_utf8 = False
        yield Chunk(chunk.line, chunk.data.decode("cp1252").encode())


def _first_invalid(data: bytes) -> int | None:
    try:
        data.decode()
    except UnicodeDecodeError as error:
        return error.start
    return None


def _line_number(chunk: Chunk, offset: int) -> int:
    return chunk.line + count_lines(chunk.data[:offset])


def _line_end(data: bytes, offset: int) -> int:
    return next(_LINE_END.finditer(data, offset)).start()
