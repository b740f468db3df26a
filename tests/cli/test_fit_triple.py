"""`phasefit fit A B C`, and wrong usage."""

import json

import pytest

import phasefit as pf
from tests.files.running import fit


def test_the_readable_form_shows_exact_parameters_and_the_moments():
    result = fit(1, 3, 20)
    title, *parameters, _, moments, _ = result.out.splitlines()
    assert (result.code, result.err, title) == (0, "", "Erlang-Coxian fit: OK")
    values = {name: json.loads(value) for name, value, *_ in map(str.split, parameters)}
    assert pf.EC(**values).moments() == pytest.approx((1, 3, 20), rel=1e-14)
    assert moments.split() == ["raw", "moments:", "1", "3", "20"]


@pytest.mark.parametrize(
    ("arguments", "law", "moments"),
    [
        ("1 3 20", "EC", (1, 3, 20)),
        ("1 3 20 --no-mass-at-zero", "MinimalAPH", (1, 3, 20)),
        ("1 3 20 --family aph", "MinimalAPH", (1, 3, 20)),
        ("1 3 20 --family erlangs", "ErlangMixture", (1, 3, 20)),
        ("2 3 5 --form normalized", "EC", (2, 12, 120)),
        ("10 2 -5e-1 --spread std", "EC", (10, 104, 1116)),
    ],
)
def test_json_loads_as_the_law(arguments, law, moments):
    loaded = getattr(pf, law).from_json(fit(*arguments.split(), "--json").out)
    assert loaded.moments() == pytest.approx(moments, rel=1e-12)


@pytest.mark.parametrize(
    ("arguments", "draws", "points_to_erlangs"),
    [
        ("1 2 6", "1.9e+05", False),
        ("1 2.000001 12", "4e+23", True),
        ("1 2.000001 12 --family erlangs", "2.9e+06", False),
    ],
)
def test_the_draws_needed_are_shown(arguments, draws, points_to_erlangs):
    out = fit(*arguments.split()).out
    assert f"draws needed: {draws}," in out
    assert ("--family erlangs, which needs 2.9e+06" in out) == points_to_erlangs


def test_an_adjusted_fit_says_so():
    result = fit(2, 4, 8, "--errors", "nearest", "--max-phases", 4)
    assert "fit: ADJUSTED" in result.out
    assert "2  5  15, the nearest to those given" in result.out  # Erlang-4


def test_one_fit_can_be_saved(tmp_path):
    assert fit(1, 3, 20, "-o", tmp_path / "fit.parquet").code == 0
    assert pf.load_fits(tmp_path / "fit.parquet")[0].moments() == pytest.approx((1, 3, 20))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("-1 3 20", "NOT_POSITIVE"),
        ("1 -3e0 -.2", "NOT_POSITIVE"),
        ("1 3 -inf", "NOT_FINITE"),
        ("1 2 3", "--errors nearest for the closest fit"),
        ("1 1.1 1.32 --max-phases 9", "Raise --max-phases"),
    ],
)
def test_moments_without_a_fit_exit_with_3(arguments, cause):
    result = fit(*arguments.split())
    assert (result.code, result.out) == (3, "")
    assert cause in result.err
    assert "other rows" not in result.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("1 3", "give three moments"),
        ("1,3,20", "with spaces between them"),
        ("1,5 3 20", "'1,5' is not a number"),
        ("1 3 20 --samples x", "--samples is for a file"),
        ("1 3 20 --no-mass-at-zero --method stable", "leave out --method"),
        ("1 3 20 --family erlangs --method stable", "leave out --method"),
        ("1 3 20 --family ec --no-mass-at-zero", "may have mass at zero"),
        ("1 3 20 --spread std --form raw", "--spread goes with --form stats"),
        ("1 3 20 --rtol 0.5", "rtol"),
        ("1 3 20 --max-phases 0", "--max-phases must be"),
        ("a.csv --threads 0", "threads must be"),
        ("a.csv --json", "--json is for three numbers"),
        ("a.csv --by g", "--samples COLUMN"),
        ("a.csv --samples x --form raw", "do not go with --samples"),
        ("a.csv --columns a,b", "needs three columns"),
        ("a.csv --encoding base64", "is no encoding"),
        ("a.csv --delimiter ab", "needs one character"),
        ("a.csv --skip-lines -1", "needs a whole number"),
    ],
)
def test_wrong_usage_exits_with_2(arguments, cause):
    result = fit(*arguments.split())
    assert result.code == 2
    assert cause in result.err
