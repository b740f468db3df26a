"""A batch against its rows taken one at a time."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import phasefit as pf
from phasefit._distributions import RowwiseLaws
from tests.distributions.test_interface import EVERYTHING
from tests.distributions.test_sampling import EDGES

MU2 = np.array([[3, 1.4, 2], [4 / 3, 0.5, 2]])
MU3 = np.array([[20, 3, 12], [2, 1, 6]])


class MixtureRows(RowwiseLaws):
    """The least that a batch of mixtures needs."""

    _law = pf.ErlangMixture

    def __init__(self, order, *reals):
        self._parameters = (order, *reals)
        self.shape, self.dtype, self.ok = order.shape, reals[0].dtype, order > 0

    def __getitem__(self, key):
        picked = [column[key] for column in self._parameters]
        return MixtureRows(*picked) if np.ndim(picked[0]) else self._law(*picked)


def mixture_rows(dtype):
    order = np.array([[3, 1, 40], [2000, 0, 2]], np.int32)
    p = [[0.25, 0.5, 1e-3], [0.5, np.nan, 0]]
    fast = [[4, 2, 90], [2200, np.nan, 3]]
    slow = [[0.75, 0.1, 2], [2100, np.nan, 1]]
    return MixtureRows(order, *np.array([p, fast, slow], dtype))


@pytest.fixture(
    params=[(fit, t) for fit in ("fit_many", "fit_aph_many", "mixtures") for t in ("f4", "f8")],
    ids=str,
)
def batch(request):
    fit, dtype = request.param
    if fit == "mixtures":
        return mixture_rows(dtype)
    return getattr(pf, fit)(1, MU2, MU3, errors="mask", dtype=dtype)


def one_by_one(batch, compute):
    values = [compute(batch[i]) if batch.ok[i] else np.nan for i in np.ndindex(batch.shape)]
    return np.reshape(values, batch.shape)


@pytest.mark.parametrize("name", EVERYTHING)
def test_functions_broadcast(batch, name):
    points = np.array([0, 0.01, 0.9])
    expected = [one_by_one(batch, lambda law, x=x: getattr(law, name)(x)) for x in points]
    assert_array_equal(getattr(batch, name)(points[:, None, None]), expected)
    assert_array_equal(getattr(batch, name)(0.9), expected[2])
    assert_array_equal(getattr(batch[::-1, ::2], name)(0.9), expected[2][::-1, ::2])


@pytest.mark.parametrize("name", ["mean", "var", "std", "median", "draws_needed"])
def test_statistics(batch, name):
    assert_array_equal(getattr(batch, name)(), one_by_one(batch, lambda law: getattr(law, name)()))


def test_moments_and_mass(batch):
    if not isinstance(batch, MixtureRows):
        expected = np.where(batch.ok, [np.ones_like(MU2), MU2, MU3], np.nan)
        assert_allclose(batch.moments(), expected, rtol=64 * np.finfo(batch.dtype).eps)
    for order, moments in enumerate(batch.moments(), 1):
        assert_array_equal(moments, one_by_one(batch, lambda law, k=order: law.moment(k)))
    assert_array_equal(batch.moment(5), one_by_one(batch, lambda law: law.moment(5)))
    assert_array_equal(batch.mass_at_zero, one_by_one(batch, lambda law: law.mass_at_zero))


def test_each_row_is_sampled_from_its_own_law(batch):
    variates = batch.rvs((20_000, 2, 3), 1, threads=1)
    assert_array_equal(batch.rvs((20_000, 2, 3), 1, threads=3), variates)
    assert_array_equal(batch.rvs(random_state=1), variates[0])
    assert np.isnan(variates[:, ~batch.ok]).all()
    for row in zip(*np.nonzero(batch.ok), strict=True):
        column, law = variates[(slice(None), *row)], batch[row]
        assert np.mean(column == 0) == pytest.approx(law.mass_at_zero, abs=0.01)
        assert stats.kstest(column[column > 0], law.positive_part().cdf).pvalue > 1e-4


def test_chunks_that_start_inside_a_line():
    mean = np.linspace(1, 2, 3 * 5001).reshape(3, -1)
    batch = pf.fit_many(mean, 3, 7, form="normalized")
    assert_allclose(batch[:, ::-1].mean(), mean[:, ::-1], rtol=1e-14)
    assert_allclose(batch.cdf(mean), pf.fit(1, 3, 21).cdf(1), rtol=1e-13)


@pytest.mark.parametrize(
    "view",
    [np.s_[:], np.s_[::-1], np.s_[:, 1:], np.s_[:, :, ::2], np.s_[:, 3:4, ::-1], np.s_[2, 5:6, :1]],
    ids=str,
)
def test_any_view_of_the_rows(view):
    mean = np.linspace(1, 2, 7 * 50 * 9).reshape(7, 50, 9)
    batch = pf.fit_aph_many(mean, 1.3, 1.5, form="normalized")
    assert_array_equal(batch[view].mean(), batch.mean()[view])
    points = np.asfortranarray(mean**2)
    assert_array_equal(batch[view].cdf(points[view]), batch.cdf(mean**2)[view])


def test_moments_of_any_parameters_are_those_of_the_single_law():
    """In whole vectors, and with nonsense even in a stage that the law does not have."""
    rng, rows = np.random.default_rng(0), 4000
    batch = pf.fit_many(np.ones(rows), 1.3, 2)
    rates = [0.5, 3, 1e-320, 1e-110, 1e69, 1e71, 1e300], [0, -1, np.inf, np.nan]
    shares = [0, 1, 0.3, 1e-44, 1e-46, 1e-310], [-0.1, 1.5, np.nan]
    choices = ([1, 2, 3, 50], [0, -1]), shares, rates, rates, rates, shares
    valid = np.ones(rows, bool)
    columns = list(batch.columns().values())[:-1]
    for column, (good, bad) in zip(columns, choices, strict=True):
        is_good = rng.random(rows) < 0.9
        column[:] = np.where(is_good, rng.choice(good, rows), rng.choice(bad, rows))
        valid &= is_good
    found = np.transpose(batch.moments())
    assert np.isnan(found[~valid]).all()
    assert_array_equal(found[valid], [batch[row].moments() for row in np.flatnonzero(valid)])


def test_rows_that_were_overwritten_with_nonsense():
    batch = pf.fit_many(np.ones(6), 1.3, 2)
    batch.n[0], batch.p[1], batch.lambda_y[2], batch.p_x[3] = -4, 1.5, 0, np.nan
    batch.lambda_x1[4] = np.inf
    for values in (batch.cdf(1), batch.ppf(0), batch.rvs(), batch.moment(0), *batch.moments()):
        assert np.isnan(values).tolist() == [True] * 5 + [False]


@pytest.mark.parametrize("n", [3, 4, 30, 2**31 - 1])
def test_rows_are_sampled_out_to_both_tails(n):
    """The optional Erlang shows whether a rejected proposal biases the choice of stages."""
    batch = pf.MinimalAPHBatch([n - 1], [0.3], [n], [20.0], [True], [0])
    variates = batch.rvs((1_000_000, 1), n)
    counts = np.histogram(variates, batch[0].ppf(EDGES))[0]
    assert stats.chisquare(counts, np.diff(EDGES) * variates.size).pvalue > 1e-4


def test_no_rows():
    batch = pf.fit_many(np.ones((2, 0)), 3, 20)
    assert batch.cdf(1).shape == batch.rvs().shape == batch.mean().shape == (2, 0)


def test_refusals(batch):
    with pytest.raises(ValueError, match=r"pass x\[:, None, None\]"):
        batch.cdf(np.ones(5))
    with pytest.raises(ValueError, match=r"size=\(k, 2, 3\)"):
        batch.rvs(5)
    with pytest.raises(TypeError, match="real points only"):
        batch.laplace(1j)
