"""Streaming an .npy file."""

import functools
import io
import os
import tokenize
import warnings
from collections.abc import Collection, Iterator
from typing import IO, Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from phasefit._common.errors import InputError
from phasefit._files.read.typed import block_rows, row_place, with_unused_null
from phasefit._files.table import Block, Table, Wanted, check_column_count, numbered_names, quoted

NPY_MAGIC = b"\x93NUMPY"

_LARGEST_HEADER = 4 << 20


def read_npy(file: IO[bytes], wanted: Wanted) -> Table:
    shape, is_fortran, dtype = _npy_header(file)
    if len(shape) not in ((1,) if dtype.names else (1, 2)) or min(shape) < 0 or 0 in shape[1:]:
        raise InputError(f"the array has shape {shape}", "save one row per fit or observation")
    width = shape[1] if len(shape) == 2 else 1
    check_column_count(len(dtype.names or ()) or width, "save the transpose, one row per fit")
    names = list(dtype.names or numbered_names(width))
    types = [dtype[name] if dtype.names else dtype for name in names]
    schema = pa.schema(map(_arrow_field, names, types))
    schema = with_unused_null(schema, used := wanted.used(schema))
    for index in used:
        if schema.types[index] == pa.null():
            raise InputError(f"the array holds {types[index]} values", "save it as float64")
    if dtype.hasobject:
        raise InputError("the array holds pickled objects", "save it without them")
    if os.fstat(file.fileno()).st_size - file.tell() != shape[0] * width * dtype.itemsize:
        raise InputError(
            f"the file's size is not that of one array of shape {shape}: it is cut short, "
            "or holds several arrays",
            "save it again with one numpy.save",
        )
    blocks = _npy_blocks(file, shape[0], width, is_fortran, dtype, used)
    return Table(schema, bool(dtype.names), blocks)


def _npy_header(file: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    npy = np.lib.format
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about headers from Python 2
            major, _ = npy.read_magic(file)
            if major == 1:
                return npy.read_array_header_1_0(file, _LARGEST_HEADER)
            text = file.read(min(int.from_bytes(file.read(4), "little"), _LARGEST_HEADER))
            if major == 3:  # which differs from version 2 in being UTF-8
                text = text.decode().encode("ascii", "backslashreplace")
            header = io.BytesIO(len(text).to_bytes(4, "little") + text)
            return npy.read_array_header_2_0(header, len(text))
    except (ValueError, TypeError, SyntaxError, tokenize.TokenError) as error:
        raise InputError(
            f"the .npy header is damaged ({quoted(str(error))})", "save the array again"
        ) from None


def _arrow_field(name: str, dtype: np.dtype[Any]) -> pa.Field:
    """The field has the null type if Arrow cannot hold such values."""
    try:
        if dtype.itemsize and dtype.kind in "biufmMSU":
            return pa.field(name, _arrow_array(np.empty(0, dtype)).type)
    except pa.ArrowNotImplementedError:
        pass
    return pa.field(name, pa.null())


def _arrow_array(values: NDArray[Any]) -> pa.Array:
    if values.dtype.kind in "mM":  # Arrow knows no steps such as 10 ms, and no minutes or hours
        unit, _ = np.datetime_data(values.dtype)
        is_coarse = unit in ("W", "h", "m") or (unit, values.dtype.kind) == ("D", "m")
        if unit != "generic":
            values = values.astype(f"{values.dtype.kind}8[{'s' if is_coarse else unit}]")
    try:
        return pa.array(np.ascontiguousarray(values, values.dtype.newbyteorder("=")))
    except (UnicodeError, pa.ArrowInvalid):
        raise InputError(
            f"the array's {values.dtype} values are damaged", "save it again"
        ) from None


def _npy_blocks(
    file: IO[bytes],
    rows: int,
    width: int,
    is_fortran: bool,
    dtype: np.dtype[Any],
    used: Collection[int],
) -> Iterator[Block]:
    origin, step = file.tell(), block_rows(width * dtype.itemsize)

    def items(first: int, count: int) -> NDArray[Any]:
        """Read, not mapped: mapped pages would count as this process's memory."""
        file.seek(origin + first * dtype.itemsize)
        return np.frombuffer(file.read(count * dtype.itemsize), dtype)

    for start in range(0, rows, step):
        count = min(step, rows - start)
        if dtype.names:
            structs = items(start, count)
            columns = [structs[name] for name in dtype.names]
        elif is_fortran:
            columns = [items(index * rows + start, count) for index in range(width)]
        else:
            columns = list(items(start * width, count * width).reshape(count, width).T)
        place = functools.partial(row_place, start)
        arrays = [_arrow_array(c) if i in used else pa.nulls(count) for i, c in enumerate(columns)]
        yield Block(arrays, place, (start + count) / rows)
