"""Reading a column that says yes or no."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from phasefit._files.read.numerals import NumberReader
from phasefit._files.table import Block, plain

_NO_AND_YES = "0 1 0.0 1.0 false true f t no yes n y".split()  # noqa: SIM905


class FlagReader(NumberReader):
    """Gives 1 for yes, 0 for no, and NaN for anything else."""

    def read(self, block: Block) -> list[NDArray[Any]]:
        texts = (pc.ascii_lower(plain(block.columns[i]).cast(pa.string())) for i in self._indices)
        found = (pc.index_in(text, pa.array(_NO_AND_YES)).cast(pa.float64()) for text in texts)
        return [place.to_numpy(zero_copy_only=False) % 2 for place in found]

    def _expected(self, cell: str) -> str:
        return "1 or 0, true or false, or yes or no"

    def _check_type(self, index: int) -> None:
        if pa.types.is_nested(kind := self._table.schema.types[index]):
            raise ValueError(f"{self._table.name(index)} holds {kind}; choose another column")
