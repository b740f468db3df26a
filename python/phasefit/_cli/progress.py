"""What a command says on standard error while it reads a file."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Iterator
from typing import Any

from phasefit._cli.wording import note
from phasefit._common.errors import WayOut
from phasefit._common.extras import require
from phasefit._files import Block


class Progress:
    """Counts rows, and shows a bar if standard error is a terminal."""

    def __init__(self, arguments: argparse.Namespace, shown: bool) -> None:
        self._arguments = arguments
        self.rows = 0
        self._bar: Any = None
        if shown and sys.stderr and sys.stderr.isatty():
            # Room is left for a ^C, which would wrap the line and keep the bar from being cleared.
            columns = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            self._bar = require("tqdm", "files").tqdm(
                unit=" rows", unit_scale=True, leave=False, delay=0.2, ncols=min(columns - 4, 100)
            )

    def follow(self, blocks: Iterator[Block]) -> Iterator[Block]:
        for block in blocks:
            self.rows += len(block)
            if self._bar is not None:
                if block.share_read:
                    self._bar.total = max(self.rows, round(self.rows / block.share_read))
                self._bar.update(len(block))
            yield block

    def note(self, text: str, *ways_out: WayOut) -> None:
        if self._bar is not None:
            self._bar.clear()
        note(self._arguments, text, *ways_out)

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *error: object) -> None:
        if self._bar is not None:
            self._bar.close()
