"""Tables 1 to 7 of Fishman and Adan (2003): against the oracle, and against the printed digits."""

import functools
import operator
from decimal import Decimal

import pytest
from scipy import stats

from phasefit.heavytails import match_lognormal, match_weibull, run_length, warmup
from tests.oracle import heavy_tails as oracle

close = functools.partial(pytest.approx, rel=1e-11, abs=0)

K = 3.0  # The tables are in units of the Lomax scale, which the oracle takes as 1.
BIASES = (0.01, 0.05, 0.1)
ACCURACIES = (1e-4, 1e-3, 1e-2)
FAMILIES = {match_lognormal: "lognormal", match_weibull: "Weibull"}

# Tail index: the warm-up at each bias, then the run length at each accuracy.
TABLES_1_AND_2 = {
    1.2: "1e10 3.2e6 1e5   5.2e20 5.2e15 5.2e10",
    1.4: "1e5  1788  315   6.3e10 2.0e8  6.3e5",
    1.6: "2153 146   45    3.9e7  8.3e5  1.7e4",
    1.8: "315  41    17    1.3e6  6.7e4  3.2e3",
}
# (Tail, tail index): the lognormal's shape, k over its scale, its asymptotic run lengths over its
# scale, and the Lomax's run lengths over those.
TABLES_3_AND_4 = {
    (1e-3, 1.2): "1.97 1.38   6.6e6 6.6e5 6.6e4   1.1e14 1.1e10 1.1e6",
    (1e-3, 1.4): "1.85 2.23   3.5e6 3.5e5 3.5e4   4.0e4  1.3e3  40",
    (1e-3, 1.6): "1.69 2.50   1.4e6 1.4e5 1.4e4   67     14     3.0",
    (1e-3, 1.8): "1.55 2.67   7.4e5 7.4e4 7.4e3   4.6    2.4    1.1",
    (1e-5, 1.2): "2.77 9.40   2.1e9 2.1e8 2.1e7   2.3e12 2.3e8  2.3e4",
    (1e-5, 1.4): "2.37 6.70   9.4e7 9.4e6 9.4e5   4.5e3  1.4e2  4.5",
    (1e-5, 1.6): "2.07 5.10   1.2e7 1.2e6 1.2e5   16     3.4    .71",
    (1e-5, 1.8): "1.85 4.40   3.3e6 3.3e5 3.3e4   1.7    .88    .42",
}
# The same for the Weibull.
TABLES_5_AND_6 = {
    (1e-3, 1.2): ".311 1.58   2.0e6 2.0e5 2.0e4   4.0e14 4.0e10 4.0e6",
    (1e-3, 1.4): ".333 2.41   1.2e6 1.2e5 1.2e4   1.2e5  4.0e3  1.2e2",
    (1e-3, 1.6): ".370 2.51   5.8e5 5.8e4 5.8e3   1.7e2  36     7.4",
    (1e-3, 1.8): ".407 2.53   3.3e5 3.3e4 3.3e3   10     5.2    2.5",
    (1e-5, 1.2): ".171 106    3.9e9 3.9e8 3.9e7   1.4e13 1.4e9  1.4e5",
    (1e-5, 1.4): ".207 36.4   1.9e8 1.9e7 1.9e6   1.2e4  3.9e2  12",
    (1e-5, 1.6): ".244 16.6   2.2e7 2.2e6 2.2e5   29     6.3    1.3",
    (1e-5, 1.8): ".280 10.3   5.2e6 5.2e5 5.2e4   2.5    1.3    .63",
}
# The Lomax's survival probability: x / k, then the lognormal's and the Weibull's over it.
TABLE_7 = {
    0.99: ".008410 .8281 .3791",
    0.95: ".04367 .6588 .2869",
    0.9: ".09177 .5792 .2539",
    0.8: ".2044 .5088 .2299",
    0.7: ".3461 .4789 .2238",
    0.6: ".5306 .4688 .2268",
    0.5: ".7818 .4723 .2374",
    0.4: "1.146 .4896 .2568",
    0.3: "1.727 .5253 .2901",
    0.2: "2.824 .5935 .3511",
    0.1: "5.813 .7469 .4949",
    0.05: "11.14 .9371 .6943",
    0.01: "45.42 1.453 1.390",
    0.001: "315.2 1.983 2.579",
    0.0001: "2153 1.763 2.522",
}
# Row: the entries whose last digit is wrong, and what they should be.
MISPRINTS_5_AND_6 = {
    (1e-3, 1.2): {"2.0e6": "2.1e6", "2.0e5": "2.1e5", "2.0e4": "2.1e4"},
    (1e-3, 1.4): {"2.41": "2.42", "4.0e3": "3.9e3"},
}
MISPRINTS_7 = {0.7: {".4789": ".4791"}}


def rounds_to(value, digits):
    return Decimal(float(value)).quantize(Decimal(digits)) == Decimal(digits)


def assert_printed(values, row, misprints=None):
    for value, digits in zip(values, row.split(), strict=True):
        if misprints and digits in misprints:
            assert not rounds_to(value, digits)
            assert rounds_to(value, misprints[digits])
        else:
            assert rounds_to(value, digits)


@pytest.mark.parametrize("alpha", TABLES_1_AND_2)
def test_tables_1_and_2(alpha):
    expected = oracle.lomax_plans(alpha, BIASES, ACCURACIES)
    assert_printed(expected, TABLES_1_AND_2[alpha])
    # The second is the same law under a name that has no closed form here.
    for law in (stats.lomax(alpha, scale=K), stats.betaprime(1, alpha, scale=K)):
        found = [warmup(law, bias) / K for bias in BIASES]
        found += [run_length(law, nu) / K for nu in ACCURACIES]
        assert found == close(expected)
        assert_printed(found, TABLES_1_AND_2[alpha])


def product_row(match, tail, alpha):
    lomax = stats.lomax(alpha, scale=K)
    stand_in = match(lomax, tail)
    shape, scale = stand_in.args[0], stand_in.kwds["scale"]
    lengths = {nu: run_length(stand_in, nu, method="asymptotic") for nu in ACCURACIES}
    ratios = [run_length(lomax, nu) / length for nu, length in lengths.items()]
    return [shape, K / scale, *(length / scale for length in lengths.values()), *ratios]


@pytest.mark.parametrize(("tail", "alpha"), TABLES_3_AND_4)
def test_tables_3_and_4(tail, alpha):
    found = product_row(match_lognormal, tail, alpha)
    expected = oracle.stand_in_row("lognormal", tail, alpha, ACCURACIES)
    assert found == close(expected)
    # Equation (23) has a stray factor of two, which doubles every length and halves every ratio.
    factors, printed = (1, 1, 2, 2, 2, 0.5, 0.5, 0.5), TABLES_3_AND_4[tail, alpha]
    for row in (found, expected):
        assert_printed(map(operator.mul, row, factors), printed)
        assert not any(map(rounds_to, row[2:], printed.split()[2:]))


@pytest.mark.parametrize(("tail", "alpha"), TABLES_5_AND_6)
def test_tables_5_and_6(tail, alpha):
    found = product_row(match_weibull, tail, alpha)
    expected = oracle.stand_in_row("Weibull", tail, alpha, ACCURACIES)
    assert found == close(expected)
    for row in (found, expected):
        assert_printed(row, TABLES_5_AND_6[tail, alpha], MISPRINTS_5_AND_6.get((tail, alpha)))


@pytest.mark.parametrize(("tail", "alpha"), TABLES_3_AND_4)
@pytest.mark.parametrize("match", FAMILIES)
def test_the_run_lengths_of_tables_3_and_5_from_the_exact_variance(match, tail, alpha):
    stand_in = match(stats.lomax(alpha, scale=K), tail)
    expected = oracle.stand_in_run_lengths(FAMILIES[match], tail, alpha, ACCURACIES)
    assert [run_length(stand_in, nu) / K for nu in ACCURACIES] == close(expected)


@pytest.mark.parametrize("level", TABLE_7)
def test_table_7(level):
    lomax = stats.lomax(1.2, scale=K)
    x = lomax.isf(level)
    found = [x / K, *(match(lomax, 1e-5).sf(x) / level for match in FAMILIES)]
    expected = oracle.tail_ratios(1.2, 1e-5, level)
    assert found == close(expected)
    for row in (found, expected):
        assert_printed(row, TABLE_7[level], MISPRINTS_7.get(level))
