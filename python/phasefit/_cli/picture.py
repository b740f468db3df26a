"""Writing a figure to the file that a command was given."""

import io
import os
from typing import Any

from phasefit._common.errors import InputError
from phasefit._common.extras import require
from phasefit._common.output_file import check_output, open_output

DPI = 150


def check_picture(path: str) -> None:
    """Get ready to draw without a screen, or fail before any work is done."""
    require("matplotlib", "plot").use("agg")
    _file_kind(path)
    check_output(path)


def save_picture(figure: Any, path: str, dpi: int = DPI) -> None:
    import matplotlib.pyplot as plt

    picture = io.BytesIO()
    try:
        figure.savefig(picture, format=_file_kind(path), dpi=dpi)
    finally:
        plt.close(figure)
    with open_output(path) as file:
        file.write(picture.getvalue())


def _file_kind(path: str) -> str:
    kinds = "png", "svg", "pdf", "jpg", "jpeg", "tif", "tiff", "webp"
    kind = os.path.splitext(path)[1][1:].lower()
    if kind not in kinds:
        raise InputError(f"cannot tell the format of {path!r}", f"end it in .{', .'.join(kinds)}")
    return kind
