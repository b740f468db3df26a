import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

from phasefit._cli import main

DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture
def saved(monkeypatch, tmp_path):
    """The figures that the command saves, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    figures, save = [], Figure.savefig

    def record(figure, *arguments, **keywords):
        figures.append(figure)
        save(figure, *arguments, **keywords)

    monkeypatch.setattr(Figure, "savefig", record)
    return figures


def plot(line):
    return main(["plot", *line.split(), "--dpi", "20"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "titles"),
    [
        ("fig8", ["10^{-5}", "10^{-9}"]),
        ("stability-region --eps 2e-7 --tol 0.1 --log --m3-range 1 1e5", [r"2 \times 10^{-7}"]),
        ("order-sets --orders 2 9 --no-families --no-mass-at-zero", [""]),
        ("draws-map", ['"ec"', '"aph"', '"erlangs"']),
        ("phase-count --method stable", ["stable"]),
        ("error-map --dtype float32 --formulas printed --point 2 9", ["printed formulas, float32"]),
        ("error-map --precision tf32 --formulas literal", ["literal formulas, tf32"]),
        ("phase-diagram 1 2 4 --form stats --method stable", ["3 phases"]),
    ],
)
def test_each_plot_is_written(line, titles, saved):
    assert plot(f"{line} -o out.png") == 0
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")
    for title, panel in zip(titles, saved[0].axes[: len(titles)], strict=True):
        assert title in panel.get_title()
    assert not plt.get_fignums()


@pytest.mark.slow
@pytest.mark.parametrize(
    "table",
    [
        "name,mu1,mu2,mu3\na,2,20,320\nb,2,,1\n",
        "M3,host,m2\n8,a,5\n,b,1\n",
        "mean;m2;m3\n2;5;8\n2;x;1\n",
        "mean,variance,skewness\n2,16,3.375\n0,1,1\n",
        "mean,std,skewness\n2,4,3.375\n0,1,1\n",
        "mean,scv,skewness\n2,4,3.375\n2,-1,1\n",
    ],
)
def test_points_come_from_options_and_from_any_table_of_moments(table, saved, capsys):
    Path("in.csv").write_text(table)
    assert plot("region-map --point 1.5 3 --points in.csv -o out.SVG") == 0
    assert_allclose(saved[0].axes[0].collections[-1].get_offsets(), [[1.5, 3], [5, 8]])
    assert "left out 1 of 3 points" in capsys.readouterr().err
    assert b"<svg" in Path("out.SVG").read_bytes()


@pytest.mark.parametrize(
    ("line", "code", "message"),
    [
        ("region-map -o old.txt", 1, "end it in .png"),
        ("region-map --points old.png -o old.png", 1, "would overwrite the input"),
        ("region-map --points missing.csv -o old.png", 1, "missing.csv"),
        ("fig8 --eps 0 -o old.png", 1, "eps must be positive"),
        ("phase-diagram 1 1 1 -o old.png", 3, "DEGENERATE"),
        ("phase-diagram 1 3 20 -o missing/new.png", 1, "cannot write missing/new.png"),
    ],
)
def test_a_failure_is_one_line_and_loses_nothing(line, code, message, saved, capsys):
    Path("old.png").write_text("kept")
    assert plot(line) == code
    (error,) = capsys.readouterr().err.splitlines()
    assert message in error
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"old.png": "kept"}


def test_the_manuals_pictures_are_those_that_its_script_draws(tmp_path):
    script = runpy.run_path(str(DOCS / "make_images.py"))
    assert set(script["PICTURES"]) <= {path.stem for path in (DOCS / "images").iterdir()}
    script["redraw"]("fig8", tmp_path)
    assert plt.imread(tmp_path / "fig8.png").shape == plt.imread(DOCS / "images/fig8.png").shape
