"""A folder of Parquet files as one table. Its subfolders may be partitions, as in `day=3/`."""

import functools
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from urllib.parse import unquote

import pyarrow as pa

from phasefit._common.errors import InputError, counted, moved
from phasefit._common.output_file import explained
from phasefit._files.read.parquet import is_parquet, parquet_schema, read_parquet
from phasefit._files.table import Block, Note, Table, Wanted, plain, plain_type

_NO_VALUE = "__HIVE_DEFAULT_PARTITION__"
# These keep rows that were deleted or replaced, which only their own logs tell from the others.
_TABLE_FORMATS = {
    "_delta_log": "Delta Lake",
    ".hoodie": "Hudi",
    "metadata/version-hint.text": "Iceberg",
}


def read_parquet_folder(folder: Path, wanted: Wanted, note: Note) -> Table:
    """The files come in the order of their paths, with part-2 before part-10."""
    paths = sorted(_files_once(folder), key=_natural_order)
    if not paths:
        raise ValueError("the folder holds no Parquet files")
    note_once = functools.cache(note)
    partitions = [_partition(path) for path in paths]
    first_seen: dict[str, pa.Field] = {}
    for path in paths:
        with _opened(folder, path) as file:
            for field in parquet_schema(file):
                first_seen.setdefault(field.name, field)
    keys = dict.fromkeys(name for partition in partitions for name in partition)
    # A partition is text, so that 007 stays 007.
    keyed = [pa.field(name, pa.string()) for name in keys if name not in first_seen]
    whole = pa.schema([*first_seen.values(), *keyed])
    used = {whole.names[index] for index in wanted.used(whole)}

    def read(file: IO[bytes]) -> Table:
        table = read_parquet(
            file, lambda own: [i for i, name in enumerate(own.names) if name in used], note_once
        )
        if len(set(table.schema.names)) < len(table.schema):
            raise InputError("two columns have one name", "rename one")
        return table

    fields: dict[str, pa.Field] = {}
    for path in paths:
        with _opened(folder, path) as file:
            for field in (table := read(file)).schema:
                fields[field.name] = _joined(fields.get(field.name, field), field)
    schema = pa.schema([field.with_nullable(True) for field in (*fields.values(), *keyed)])
    note(f"read as one table: {counted(len(paths), 'Parquet file')}")

    def blocks() -> Iterator[Block]:
        for number, (path, partition) in enumerate(zip(paths, partitions, strict=True)):
            with _opened(folder, path) as file:
                for block in (part := read(file)).blocks:
                    held = dict(zip(part.schema.names, block.columns, strict=True))
                    columns = [_column(field, held, partition, len(block)) for field in schema]
                    share = (number + (block.share_read or 0)) / len(paths)
                    yield Block(columns, functools.partial(_place, path, block), share)

    row_names = (schema.get_field_index(table.schema.names[i]) for i in table.row_names)
    return Table(schema, True, blocks(), row_names=tuple(row_names))


def _files_once(folder: Path) -> list[Path]:
    """A file that links also lead to counts once, under its own path if that is in the folder."""
    root, files = folder.resolve(), dict[Path, Path]()
    for path in sorted(_files_in(folder, set()), key=_natural_order):
        real = (folder / path).resolve()
        if real not in files or real == root / path:
            files[real] = path
    for above in {root, *root.parents, *(parent for real in files for parent in real.parents)}:
        for marker, name in _TABLE_FORMATS.items():
            if os.path.exists(above / marker):
                cause = f"the files belong to a table of {name}, which keeps replaced rows"
                raise InputError(cause, "export its rows as plain Parquet")
    return list(files.values())


def _files_in(folder: Path, entered: set[Path]) -> Iterator[Path]:
    """Names that start with . or _ are bookkeeping, unless they are partitions."""
    if (real := folder.resolve()) in entered:  # by a link back to a folder above
        return
    with explained(f"cannot read {folder}"):
        entries = list(os.scandir(folder))
    for entry in entries:
        if entry.name.startswith(".") or (entry.name.startswith("_") and "=" not in entry.name):
            continue
        inner = _files_in(Path(entry.path), entered | {real}) if entry.is_dir() else [Path()]
        yield from (entry.name / path for path in inner)


def _natural_order(path: Path) -> list[tuple[str, int]]:
    return [(text, int(digits or -1)) for text, digits in re.findall(r"(\D*)(\d*)", str(path))]


def _partition(path: Path) -> dict[str, str | None]:
    pairs = (part.partition("=") for part in path.parent.parts if "=" in part)
    return {unquote(k): None if v == _NO_VALUE else unquote(v) for k, _, v in pairs}


@contextmanager
def _opened(folder: Path, path: Path) -> Iterator[IO[bytes]]:
    try:
        with explained(f"cannot read {folder / path}"), open(folder / path, "rb") as file:
            if not is_parquet(file.read(5)):
                cause = "this is not Parquet"
                raise InputError(cause, "move it out of the folder, or name one file")
            yield file
    except InputError as error:
        raise moved(error, str(path)) from None
    except ValueError as error:
        raise InputError(str(error), place=str(path)) from None


def _joined(known: pa.Field, other: pa.Field) -> pa.Field:
    """A field that can hold the values of both."""
    if known.type == other.type:
        return known
    schemas = [pa.schema([field.with_type(plain_type(field.type))]) for field in (known, other)]
    try:
        return pa.unify_schemas(schemas, promote_options="permissive").field(0)
    except pa.ArrowException:
        cause = f"column {known.name!r} holds {other.type}, but {known.type} in an earlier file"
        raise InputError(cause, "give it one type") from None


def _column(
    field: pa.Field, held: dict[str, pa.Array], partition: dict[str, str | None], rows: int
) -> pa.Array:
    if field.name not in held:
        value = None if field.type == pa.null() else partition.get(field.name)
        return (
            pa.nulls(rows, field.type) if value is None else pa.repeat(value, rows).cast(field.type)
        )
    column = held[field.name]
    return column if column.type == field.type else plain(column).cast(field.type)


def _place(path: Path, block: Block, row: int) -> str:
    return f"{path}, {block.place(row)}"
