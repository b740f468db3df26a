"""Redraws the manual's pictures: `python docs/make_images.py`."""

import doctest
import io
import os
import tempfile
from collections.abc import Callable
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from PIL import Image  # comes with Matplotlib

import phasefit as pf


def draw_from(page: str, picture: str) -> None:
    """Run a page up to where it saves this picture, in a folder for the files that it writes."""
    examples = doctest.DocTestParser().get_examples(
        (Path(__file__).parent / page).read_text("utf-8")
    )
    names: dict[str, object] = {}
    home = os.getcwd()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        try:
            for example in examples:
                if f"{picture}.png" in example.source:
                    return
                if not example.exc_msg and "savefig" not in example.source:
                    exec(example.source, names)
        finally:
            os.chdir(home)


def draw_overview() -> None:
    """Fits over made-up job times, and the waits that they predict for two servers at 80% load."""
    rng = np.random.default_rng(0)
    seconds = np.append(rng.lognormal(0, 0.45, 17_000), rng.lognormal(1.9, 0.5, 3_000))
    rate, servers = 1.6 / seconds.mean(), 2
    exponential = pf.Erlang(1, 1 / seconds.mean())
    by_moments, by_shape = pf.fit_samples(seconds), pf.fit_shape(seconds, phases=12)
    curves: list[tuple[str, pf.Distribution, str, str]] = [
        ("An exponential", exponential, "#000000", ":"),
        (f"Three moments: {by_moments.n} phases", by_moments, "#D55E00", "--"),
        (f"Moments and shape: {by_shape.n} phases", by_shape, "#0072B2", "-"),
    ]
    _, (jobs, waits) = plt.subplots(1, 2, figsize=(10, 3.7), layout="constrained")
    x, t = np.linspace(0.001, 12, 600), np.linspace(0, 50, 101)
    shares = np.histogram(seconds, edges := np.linspace(0, 12, 81))[0] / seconds.size
    jobs.stairs(shares / np.diff(edges), edges, fill=True, color="0.8", label="20,000 jobs")
    run = pf.queues.simulate_mgk(rate, seconds, servers, random_state=0)
    waits.plot(t, run.wait.sf(t), color="0.8", linewidth=8, label="Simulated with those jobs")
    for label, law, colour, dashes in curves:
        jobs.plot(x, law.pdf(x), dashes, color=colour, label=label)
        longer = pf.queues.mgk(rate, law, servers).wait.sf(t)
        waits.plot(t, longer, dashes, color=colour, zorder=3 if law is by_moments else 2)
    jobs.set(title="Fit the durations", xlabel="Seconds", ylabel="Density", xlim=(0, 12))
    waits.set(title="Then solve the queue", xlabel="Seconds", ylabel="Share that waits longer")
    waits.set(yscale="log", xlim=(0, 50), ylim=(1e-3, 1))
    for panel in jobs, waits:
        panel.legend(frameon=False)
        panel.spines[["top", "right"]].set_visible(False)


PICTURES: dict[str, Callable[[], object]] = {
    "overview": draw_overview,
    "bracket": lambda: draw_from("tutorials/mean-wait.md", "bracket"),
    "shape": lambda: draw_from("tutorials/timeouts.md", "shape"),
    "wait-tail": lambda: draw_from("tutorials/staffing.md", "wait-tail"),
    "fig8": lambda: pf.plot.stability_region([1e-5, 1e-9]),
    "draws-map": lambda: pf.plot.draws_map(["ec", "aph", "erlangs"]),
    "error-by-width": lambda: draw_from("explanation/float-or-double.md", "error-by-width"),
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
