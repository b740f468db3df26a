"""What an earlier release saved still opens. Never regenerate these files."""

import math
import operator
import pickle
from pathlib import Path

import pytest

import phasefit as pf

FIXTURES = Path(__file__).parent / "fixtures"
EC = pf.EC(3, 0.875, 7 / 6, 3.5, 0.0625, 0.001)


def unpickled(name):
    return pickle.loads((FIXTURES / f"{name}.pickle").read_bytes())


def test_json_format_1():
    lines = (FIXTURES / "distributions-format-1.jsonl").read_text().splitlines()
    laws = [pf.Distribution.from_json(line) for line in lines]
    assert laws == [
        EC,
        pf.MinimalAPH(4, 0.5, 2, 3, False),
        pf.Erlang(3, 1.5),
        pf.Coxian([2, 0.5], [0.25], mass_at_zero=0.1),
        pf.Hyperexponential([0.25, 0.5], [1, 4]),
        pf.PhaseType([0.5, 0.5], [[-2, 1], [0.5, -3]]),
        pf.EC(4, 1, 4, 4, 4, 1),
    ]
    assert [law.status.name for law in laws] == ["OK"] * 6 + ["ADJUSTED"]


def test_erlang_mixture_format_1():
    law = pf.Distribution.from_json((FIXTURES / "erlang-mixture-format-1.json").read_text())
    assert (law, law.status) == (pf.ErlangMixture(3, 0.1, 4, 1 / 3), pf.Status.OK)


def test_pickles_format_1():
    saved = unpickled("objects-format-1")
    assert saved["law"] == EC
    assert saved["batch"][0] == pf.EC(1, 1, 1, 1, 1, 0)
    assert saved["batch"].status.tolist() == [pf.Status.OK, pf.Status.IMPOSSIBLE]
    assert saved["minimal"][0] == pf.MinimalAPH(1, 1, 1, 1, True)
    assert saved["accumulator"].fit().moments() == pytest.approx([9 / 3, 41 / 3, 225 / 3])
    groups = saved["grouped"].fit()
    assert groups.labels.tolist() == ["a", "b"]
    assert groups.fits.moment(3) == pytest.approx([352 / 3, 1819 / 3])


def test_results_format_1():
    """The queues are M/M/1, M/M/2 and M/M/infinity, so that each value has a closed form."""
    saved = unpickled("results-format-1")
    assert saved["mgk"].mean_wait == pytest.approx(1 / 3)
    assert saved["mgk"].number_pmf(0) == pytest.approx(1 / 3)
    assert saved["light_traffic"].mean_wait == pytest.approx(0.1**2 / 4)
    assert saved["round_robin"].mean_response == pytest.approx(2)
    assert saved["time_varying"].number_sf(2) == pytest.approx(1 / 8)
    assert saved["simulate_mgk"].mean_wait == pytest.approx(1)
    assert saved["atomic"].mean() == 1.5
    assert (saved["bounds"].upper, saved["bounds"].basis) == (1, pf.bounds.Basis.EXACT)
    assert saved["atomic_principal"].atoms == pytest.approx([1, 3])
    assert saved["hyperexponential_principal"].moments() == pytest.approx([2, 10, 84])
    assert saved["limiting_principal"].defect == 2
    assert saved["mg_infinity"].load == 2
    assert saved["time_average"].variance == pytest.approx(4 / math.e)
    assert saved["run_length"] == pytest.approx(200)
    assert saved["run_length"].asymptotically_normal
    assert saved["simulation"].counts.tolist() == [[3]]
    assert saved["classification"].region == pf.regions.Region.U
    assert saved["m3_bounds"].lower == pytest.approx(4)
    assert saved["normalized"].m3 == pytest.approx(1.5)
    assert saved["sensitivity"].m3 == pytest.approx(9)
    assert saved["grouped_fits"].fits.mean() == pytest.approx([3])
    error = saved["error"]
    assert (error.status, error.index) == (pf.Status.IMPOSSIBLE, (1,))
    assert str(error) == f"row 1: {error.reason}"


def test_queue_results_format_1():
    """Mostly M/M/2 at a load of 1, where P(wait > y) = exp(-y) / 3, and a trace of four jobs."""
    saved = unpickled("queue-results-format-1")
    for queue in saved["mgk"], saved["ggk"], saved["solved_staffing"].queue:
        assert (queue.mean_wait, queue.wait.sf(2)) == pytest.approx((1 / 3, math.exp(-2) / 3))
        assert queue.response.mean() == pytest.approx(queue.mean_response)
    # In "mgk", as many jobs again have size zero, so the line is geometric with a ratio of 2/3.
    assert saved["mgk"].number_pmf([0, 1, 2, 3]) == pytest.approx([1 / 3, 1 / 3, 1 / 9, 2 / 27])
    assert saved["bound_method"](2) == pytest.approx(2 / 9)
    with pytest.raises(pf.InputError, match=r"earlier release.*run the queue again"):
        saved["ggk"].number_pmf(0)
    assert saved["mg1"].mean_response == pytest.approx([2, 4])
    assert saved["time_varying"].queue_length_pmf(1) == pytest.approx(1 / 8)
    assert 1 - saved["n_sharing"].number_sf(0) == pytest.approx(saved["n_sharing"].number_pmf(0))
    assert saved["round_robin"].mean_response == pytest.approx(2)
    assert saved["light_traffic"].mean_wait == pytest.approx(0.1**2 / 4)
    assert (saved["replay"].wait.ppf(0.99), saved["replay"].response.cdf(3)) == (2, 0.5)
    assert (saved["replay"].dispersion.windows, saved["observed_times"].sf(0)) == (0, 0.5)
    assert (saved["dispersion"].index, saved["dispersion"].windows) == (0, 10)
    assert saved["replayed_staffing"].queue.wait.ppf(1) == 1
    low, high = saved["simulation"].wait.cdf_interval(0.5)
    assert (low, high) == pytest.approx((0.64336519, 0.65240660))  # as that release read it
    methods = {method.__name__: method for method in saved["methods"]}
    assert methods["number_sf"](saved["mgk"], 0) == pytest.approx(2 / 3)
    assert methods["cdf"](saved["observed_times"], 0) == 0.5
    assert methods["cdf_interval"](saved["simulation"].wait, 0.5) == (low, high)
    again = pickle.loads(pickle.dumps(saved))
    assert again["mgk"].wait == saved["mgk"].wait


def test_to_scipy_format_1():
    frozen = unpickled("to-scipy-format-1")
    assert frozen.cdf(0) == 0.125
    assert frozen.sf(2) == EC.sf(2)


def test_functions_format_1():
    """References to every public function and method, as a partial or a Dask graph holds them."""
    saved = unpickled("functions-format-1")
    assert len(saved) > 300
    for path, function in saved.items():
        assert function.__name__ == operator.attrgetter(path.partition(".")[2])(pf).__name__
    assert saved["phasefit.fit_samples"]([1, 2, 6]).mean() == pytest.approx(3)
    assert saved["phasefit.EC.cdf"](EC, 0) == 0.125


def test_a_scipy_adapter_is_saved_without_a_private_name():
    frozen = EC.to_scipy()
    frozen.random_state = 1
    saved = pickle.dumps(frozen)
    assert b"phasefit._" not in saved
    assert pickle.loads(saved).rvs(3).tolist() == frozen.rvs(3).tolist()


def test_what_numba_cached_can_be_found():
    """A cache is tied to its machine, so this asks for the names that one holds."""
    for module, name in [
        ("calls", "struct"),
        ("failures", "FitFailure"),
        ("failures", "Refusal"),
        ("fitting", "fit"),
        ("laws", "ec_fields"),
        ("sampling", "sample"),
    ]:
        assert pickle.loads(f"cphasefit._embedding.{module}\n{name}\n.".encode()).__name__ == name
