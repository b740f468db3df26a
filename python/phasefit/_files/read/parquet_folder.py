"""A folder of Parquet files as one table. Its subfolders may be partitions, as in `day=3/`."""

import functools
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import unquote

import pyarrow as pa

from phasefit._common.errors import InputError, counted
from phasefit._common.output_file import explained
from phasefit._files.read.parquet import is_parquet, read_parquet
from phasefit._files.table import Block, Note, Table, plain, plain_type

_NO_VALUE = "__HIVE_DEFAULT_PARTITION__"
# These keep rows that were deleted or replaced, which only their own logs tell from the others.
_TABLE_FORMATS = {
    "_delta_log": "Delta Lake",
    ".hoodie": "Hudi",
    "metadata/version-hint.text": "Iceberg",
}


def read_parquet_folder(folder: Path, note: Note) -> Table:
    """The files come in the order of their paths, with part-2 before part-10."""
    for marker, name in _TABLE_FORMATS.items():
        if (folder / marker).exists():
            raise ValueError(f"this is a table of {name}; export its rows as plain Parquet")
    paths = sorted(_files_in(folder), key=_natural_order)
    if not paths:
        raise ValueError("the folder holds no Parquet files")
    told: set[str] = set()

    def note_once(text: str, *ways_out: object) -> None:
        if text not in told:
            told.add(text)
            note(text)

    fields: dict[str, pa.Field] = {}
    for path in paths:
        with _opened(folder, path, note_once) as table:
            for field in table.schema:
                fields[field.name] = _joined(fields.get(field.name, field), field)
    partitions = [_partition(path) for path in paths]
    for name in dict.fromkeys(name for partition in partitions for name in partition):
        fields.setdefault(name, pa.field(name, pa.string()))  # as text, so that 007 stays 007
    schema = pa.schema([field.with_nullable(True) for field in fields.values()])
    note(f"read as one table: {counted(len(paths), 'Parquet file')}")

    def blocks() -> Iterator[Block]:
        for number, (path, partition) in enumerate(zip(paths, partitions, strict=True)):
            with _opened(folder, path, note_once) as part:
                for block in part.blocks:
                    held = dict(zip(part.schema.names, block.columns, strict=True))
                    columns = [_column(field, held, partition, len(block)) for field in schema]
                    share = (number + (block.share_read or 0)) / len(paths)
                    yield Block(columns, functools.partial(_place, path, block), share)

    row_names = (schema.get_field_index(table.schema.names[i]) for i in table.row_names)
    return Table(schema, True, blocks(), row_names=tuple(row_names))


def _files_in(folder: Path) -> Iterator[Path]:
    """Names that start with . or _ are bookkeeping, unless they are partitions."""
    with explained(f"cannot read {folder}"):
        entries = list(os.scandir(folder))
    for entry in entries:
        if entry.name.startswith(".") or (entry.name.startswith("_") and "=" not in entry.name):
            continue
        inner = _files_in(Path(entry.path)) if entry.is_dir() else [Path()]
        yield from (entry.name / path for path in inner)


def _natural_order(path: Path) -> list[tuple[str, int]]:
    return [(text, int(digits or -1)) for text, digits in re.findall(r"(\D*)(\d*)", str(path))]


def _partition(path: Path) -> dict[str, str | None]:
    pairs = (part.partition("=") for part in path.parent.parts if "=" in part)
    return {unquote(k): None if v == _NO_VALUE else unquote(v) for k, _, v in pairs}


@contextmanager
def _opened(folder: Path, path: Path, note: Note) -> Iterator[Table]:
    try:
        with explained(f"cannot read {folder / path}"), open(folder / path, "rb") as file:
            if not is_parquet(file.read(5)):
                raise ValueError("this is not Parquet; move it out of the folder, or name one file")
            table = read_parquet(file, note)
            if len(set(table.schema.names)) < len(table.schema):
                raise ValueError("two columns have one name; rename one")
            yield table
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
        raise ValueError(
            f"column {known.name!r} holds {other.type}, but {known.type} in an earlier file; "
            "give it one type"
        ) from None


def _column(
    field: pa.Field, held: dict[str, pa.Array], partition: dict[str, str | None], rows: int
) -> pa.Array:
    if field.name not in held:
        value = partition.get(field.name)
        return (
            pa.nulls(rows, field.type) if value is None else pa.repeat(value, rows).cast(field.type)
        )
    column = held[field.name]
    return column if column.type == field.type else plain(column).cast(field.type)


def _place(path: Path, block: Block, row: int) -> str:
    return f"{path}, {block.place(row)}"
