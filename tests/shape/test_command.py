"""`phasefit fit --shape`."""

import io
import os
import time
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose

import phasefit as pf
from phasefit._cli.fit.shape import Sketch, _search_progress
from phasefit._files.read import decoding
from phasefit._shape import Orders, Sample, read_records
from tests.files.running import fit

X = np.random.default_rng(0).lognormal(size=400).round(3)
COUNTS = np.arange(400) % 3
SHAPE = ("jobs.csv", "--shape", "--samples", "time")


@pytest.fixture(autouse=True)
def _jobs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(decoding, "CHUNK_BYTES", 2000)
    rows = (f"{x}s,{x > 3},{int(x <= 3)},{count}\n" for x, count in zip(X, COUNTS, strict=True))
    (tmp_path / "jobs.csv").write_text("time,killed,done,w\n" + "".join(rows))


@pytest.mark.parametrize(
    ("options", "keywords", "summary"),
    [
        ([], {}, "400 observations in seconds: 3 phases, three moments kept at a cost of 0.0"),
        (["--free"], {"match_moments": False}, "3 phases, moments not kept"),
        (["--weights", "w"], {"weights": COUNTS}, "400 weighted observations"),
        (["--censored", "killed"], {"censored": X > 3}, f"{np.mean(X > 3):.1%} censored"),
        (["--ended", "done"], {"censored": X > 3}, f"{np.mean(X > 3):.1%} censored"),
    ],
)
def test_the_law_is_the_librarys(options, keywords, summary):
    result = fit(*SHAPE, "--phases", 3, *options)
    assert (result.code, summary in result.err) == (0, True), result.err
    expected = pf.fit_shape(X, phases=3, **keywords)
    assert_allclose(pf.Coxian.from_json(result.out).cdf(X), expected.cdf(X), atol=1e-5)


def test_the_reported_cost_is_the_loss_of_likelihood():
    free, matched = (fit(*SHAPE, "--phases", 3, *options) for options in (["--free"], []))
    cost = np.subtract(*(pf.Coxian.from_json(r.out).logpdf(X).mean() for r in (free, matched)))
    assert cost > 0.0002
    assert f"a cost of {cost:.4f} " in matched.err


def test_the_law_and_the_picture_are_saved(tmp_path):
    files = "-o", "law.json", "--plot", "fit.svg"
    result = fit(*SHAPE, "--max-phases", 3, "--censored", "killed", "-q", *files)
    assert (result.code, result.out, result.err) == (0, "", "")
    assert pf.Coxian.from_json((tmp_path / "law.json").read_text()).n <= 3
    picture = (tmp_path / "fit.svg").read_text("utf-8")
    assert f"400 values, {np.mean(X > 3):.0%} censored" in picture
    assert "Quantile of the fit" in picture


@pytest.mark.parametrize(
    ("options", "code", "words"),
    [
        (["--phases", 1], 3, "raise --phases, or pass --free"),
        (["--max-phases", 1], 3, "raise --max-phases, or pass --free"),
        (["--censored", "w"], 3, "1 or 0, true or false"),
        (["--plot", "fit.doc"], 1, "cannot tell the format"),
        (["-o", "fits.csv"], 2, "writes JSON"),
        (["-o", "a.png", "--plot", "a.png"], 2, "the same file"),
        (["--phases", 0], 2, "--phases must be between 1 and 100"),
        (["--phases", 3, "--max-phases", 4], 2, "give one"),
        (["--censored", "killed", "--ended", "done"], 2, "give one"),
        (["--by", "w"], 2, "leave out --by"),
        (["--no-mass-at-zero"], 2, "leave out --no-mass-at-zero"),
    ],
)
def test_errors(options, code, words):
    result = fit(*SHAPE, *options)
    assert (result.code, words in result.err, result.out) == (code, True, ""), result.err
    assert os.listdir() == ["jobs.csv"]


def test_options_that_need_another():
    assert "--free goes with --shape" in fit("jobs.csv", "--samples", "time", "--free").err
    assert "name their column" in fit("jobs.csv", "--shape", "--censored", "killed").err
    assert "is for a file" in fit(1, 3, 20, "--shape").err


def test_what_is_kept_of_a_stream_does_not_grow():
    rng, sample, sketch, sizes = np.random.default_rng(0), Sample(), Sketch(), []
    tracemalloc.start()
    try:
        for _ in range(20):
            records = read_records(rng.uniform(1, 8, 50_000))
            sample.add(records)
            sketch.add(records)
            sizes.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
    assert sizes[-1] - sizes[1] < 50_000


def test_a_terminal_shows_the_search_advance(monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: True
    monkeypatch.setattr("sys.stderr", screen)
    sample, shares = Sample(), []
    sample.add(read_records(X))
    sample.fit(Orders(3, False), None, 1, shares.append)
    assert shares == sorted(shares)
    assert 0 == shares[0] < 0.5 < shares[-1] < 1
    with _search_progress(shown=True) as report:
        time.sleep(0.25)  # the bar does not show for a short search
        report(0.4)
    assert "fitting  40%" in screen.getvalue()


@pytest.mark.parametrize(
    ("ended", "other"), [("2", "1"), ("2", "0"), ("F", "S"), ("dead", "alive"), ("2.0", "1.0")]
)
def test_a_column_of_codes_needs_the_value_that_marks_the_end(tmp_path, ended, other):
    """The most likely exponential has the total time over the number of ends as its mean."""
    rows = zip([12, 40, 7, 95, 3, 150], [ended, other, ended, ended, other, other], strict=True)
    (tmp_path / "jobs.csv").write_text("time,status\n" + "".join(f"{t},{s}\n" for t, s in rows))
    options = *SHAPE, "--phases", 1, "--free"
    refusal = fit(*options, "--ended", "status", "--drop-invalid")
    assert (refusal.out, refusal.err.endswith("--ended status=VALUE\n")) == ("", True)
    for marked in (("--ended", f"status={ended}"), ("--censored", f"status={other}")):
        assert pf.Coxian.from_json(fit(*options, *marked).out).mean() == pytest.approx(307 / 3)
    assert "never holds 'x'" in fit(*options, "--censored", "status=x").err


def test_an_empty_cell_may_mark_the_end_and_an_unknown_one_may_be_left_out(tmp_path):
    options = *SHAPE, "--phases", 1, "--free"
    (tmp_path / "jobs.csv").write_text("time,killed,a=b\n3,,no\n5,by user,yes\n9,,unknown\n")
    for more, mean in ((["--ended", "killed="], 8.5), (["--censored", "a=b", "--drop-invalid"], 8)):
        assert pf.Coxian.from_json(fit(*options, *more).out).mean() == pytest.approx(mean)


@pytest.mark.parametrize(
    ("law", "picture"), [("law.json", "no/fit.png"), ("no/law.json", "fit.png")]
)
def test_nothing_is_replaced_if_one_output_cannot_be_written(tmp_path, law, picture):
    for name in ("law.json", "fit.png"):
        (tmp_path / name).write_text("earlier")
    assert "cannot write no/" in fit(*SHAPE, "-o", law, "--plot", picture).err
    assert {(tmp_path / name).read_text() for name in ("law.json", "fit.png")} == {"earlier"}
