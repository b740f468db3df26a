"""Redraws the manual's pictures: `python docs/make_images.py`."""

import doctest
import io
from collections.abc import Callable
from pathlib import Path

import matplotlib.pyplot as plt
from PIL import Image  # comes with Matplotlib

import phasefit as pf


def draw_tutorial(picture: str) -> None:
    """Run the tutorial up to where it saves this picture."""
    page = (Path(__file__).parent / "tutorial.md").read_text()
    names: dict[str, object] = {}
    for example in doctest.DocTestParser().get_examples(page):
        if f"{picture}.png" in example.source:
            return
        if not example.exc_msg and "savefig" not in example.source:
            exec(example.source, names)


PICTURES: dict[str, Callable[[], object]] = {
    "bracket": lambda: draw_tutorial("bracket"),
    "shape": lambda: draw_tutorial("shape"),
    "fig8": lambda: pf.plot.stability_region([1e-5, 1e-9]),
    "fig8-log": lambda: pf.plot.stability_region([1e-5, 1e-9], log=True),
    "draws-map": lambda: pf.plot.draws_map(["ec", "aph", "erlangs"]),
    "error-map": lambda: pf.plot.error_map(),
    "region-map": lambda: pf.plot.region_map(),
    "order-sets": lambda: pf.plot.order_sets(),
    "phase-count": lambda: pf.plot.phase_count(["improved", "compact", "stable", "simple"]),
    "phase-diagram": lambda: pf.plot.phase_diagram(pf.fit(1, 1.25, 2.5)),
}


def redraw(name: str, folder: Path) -> None:
    PICTURES[name]()
    full_colour = io.BytesIO()
    plt.savefig(full_colour, dpi=90)
    plt.close()
    # A palette keeps the file small.
    picture = Image.open(full_colour).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    picture.save(folder / f"{name}.png", optimize=True)


if __name__ == "__main__":
    plt.switch_backend("agg")
    for name in PICTURES:
        redraw(name, Path(__file__).parent / "images")
