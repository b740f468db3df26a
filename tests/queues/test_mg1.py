import numpy as np
import pandas as pd
import pytest
import xarray as xr

import phasefit as pf
from phasefit.queues import mg1, mgk


@pytest.mark.parametrize("fit_many", [pf.fit_many, pf.fit_aph_many, pf.fit_erlangs_many])
def test_every_row_agrees_with_its_chain(fit_many):
    batch, rates = fit_many([1, 2, 1], [3, 5, 1.3], [20, 16, 2.5]), [0.5, 0.1, 0.95]
    rows = mg1(rates, batch)
    for row, (rate, law) in enumerate(zip(rates, batch, strict=True)):
        queue = mgk(rate, law, 1)
        expected = queue.utilization, queue.prob_wait, queue.mean_wait, queue.wait.var()
        expected += queue.mean_response, queue.response.var()
        assert [column[row] for column in vars(rows).values()] == pytest.approx(expected, rel=1e-11)


def test_one_law_gives_numbers_and_rates_broadcast():
    queue = mg1(0.5, pf.Erlang(1, 1))
    assert (queue.mean_wait, queue.var_wait, queue.var_response) == (1, 3, 4)
    assert type(queue.mean_wait) is type(queue.utilization) is float
    table = mg1([[0], [0.5]], pf.fit_many(1, [2, 3], [6, 21])).mean_wait
    assert table == pytest.approx(np.array([[0, 0], [1, 1.5]]))


def test_an_unstable_row_is_named_or_masked_and_a_failed_fit_is_nan():
    batch = pf.fit_many([1, 1, 2], [2, 0.5, 8], [6, 6, 48], errors="mask")
    with pytest.raises(pf.InputError, match=r'row 2: .*utilization is 1\.5 .*errors="mask"'):
        mg1(0.75, batch)
    rows = mg1(0.75, batch, errors="mask")
    assert rows.mean_wait == pytest.approx([3, np.nan, np.inf], nan_ok=True)
    assert rows.prob_wait == pytest.approx([0.75, np.nan, 1], nan_ok=True)
    with pytest.raises(pf.InputError, match=r"^the queue is unstable"):
        mg1(1, pf.Erlang(1, 1))


@pytest.mark.parametrize(
    ("rate", "message"),
    [
        ([0.1, -1], r"arrival_rate\[1\] is -1"),
        (np.nan, "must be finite"),
        ([0.1, 0.2, 0.3], "does not broadcast"),
        (pd.Series([0.1, 0.2], ["b", "a"]), "different indexes"),
    ],
)
def test_bad_rates_are_named(rate, message):
    with pytest.raises(ValueError, match=message):
        mg1(rate, pf.fit_many(pd.Series([1.0, 1.1], ["a", "b"]), 3, 20))


def test_what_is_no_batch_is_refused():
    with pytest.raises(TypeError, match=r"pf\.fit_many"):
        mg1(0.5, [1, 2, 6])


def test_rates_on_other_dimensions_than_the_batch_are_refused():
    means = xr.DataArray([[1.0, 2], [3, 4]], dims=("host", "hour"))
    batch, rates = pf.fit_many(means, 2 * means**2, 6 * means**3), 0.5 / means
    with pytest.raises(pf.InputError, match="same dimensions in the same order"):
        pf.queues.mg1(rates.T, batch)
    assert pf.queues.mg1(rates, batch).mean_wait == pytest.approx(means.to_numpy())
