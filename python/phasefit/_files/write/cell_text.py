"""Typed columns as text, where Arrow's own cast would give the bare integers or bytes inside."""

import json
import uuid

import pyarrow as pa
import pyarrow.compute as pc

from phasefit._common.errors import InputError
from phasefit._common.extras import require
from phasefit._files.table import is_temporal, plain, quoted, temporal_text

_NAME, _DETAILS = b"ARROW:extension:name", b"ARROW:extension:metadata"


def as_text(column: pa.Array, field: pa.Field) -> pa.Array:
    name, details = _extension(field, column.type)
    try:
        column = plain(column.storage if isinstance(column, pa.ExtensionArray) else column)
        if name == "pandas.period":
            return _periods(column, json.loads(details)["freq"])
        if name == "arrow.uuid":
            return pa.array(
                [b and str(uuid.UUID(bytes=b)) for b in column.to_pylist()], pa.string()
            )
        if is_temporal(column.type):
            return temporal_text(column)
        return column.cast(pa.string())
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        cause = f"column {quoted(field.name)} holds {field.type}, which CSV cannot"
        raise InputError(cause, "write Parquet with -o OUT.parquet") from None


def _extension(field: pa.Field, kind: pa.DataType) -> tuple[str, bytes]:
    """A type's name and details. Until its library is loaded, they are in the field's metadata."""
    if isinstance(kind, pa.ExtensionType):
        return kind.extension_name, kind.__arrow_ext_serialize__()
    metadata = field.metadata or {}
    name = getattr(kind, "extension_name", None) or metadata.get(_NAME, b"").decode()
    return name, metadata.get(_DETAILS, b"")


def _periods(ordinals: pa.Array, frequency: str) -> pa.Array:
    periods = require("pandas").PeriodIndex.from_ordinals(
        ordinals.fill_null(0).to_numpy(), freq=frequency
    )
    return pc.if_else(ordinals.is_valid(), pa.array(list(map(str, periods)), pa.string()), None)
