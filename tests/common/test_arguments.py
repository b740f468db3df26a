"""Flags and whole numbers are read alike everywhere."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

import phasefit as pf

X = [1, 2, 1, 9, 3, 1, 20, 2]
LAW = pf.Erlang(1, 1)
FLAGS = {
    "fit_samples": lambda on: pf.fit_samples(X, mass_at_zero=on),
    "windows": lambda on: pf.fit_samples(X, window=7, mass_at_zero=on)[0],
    "accumulator": lambda on: pf.MomentAccumulator().add(X).fit(mass_at_zero=on),
    "fit_distribution": lambda on: pf.fit_distribution(stats.uniform(), mass_at_zero=on),
    "min_phases": lambda on: pf.regions.min_phases(4 / 3, 1.5, on),
    "in_coxian": lambda on: pf.regions.in_coxian(4 / 3, 1.5, 7, on),
    "m3_bounds": lambda on: pf.regions.m3_bounds(4 / 3, 7, on),
    "erlang_first": lambda on: pf.MinimalAPH(2, 1, 1, 1, on),
    "sparse": lambda on: type(LAW.representation(sparse=on)[1]),
    "RunLength": lambda on: repr(pf.heavytails.RunLength(1, asymptotically_normal=on)),
    "log": lambda on: pf.plot.region_map(log=on).get_xscale(),
}
WHOLE_NUMBERS = {
    "servers": lambda k: pf.queues.mgk(1, LAW, k).prob_wait,
    "n": lambda k: pf.Erlang(k, 1),
    "order": lambda k: LAW.moment(k),
    "size": lambda k: LAW.rvs((k, 2), 1).tolist(),
    "random_state": lambda k: LAW.rvs(random_state=k),
    "max_phases": lambda k: pf.fit(1, 1, 1, max_phases=k, errors="nearest"),
    "threads": lambda k: pf.fit_many([1], 3, 20, threads=k)[0],
    "window": lambda k: len(pf.fit_samples(X, window=k)),
    "start": lambda k: pf.heavytails.MGInfinity(1, LAW).mean(1, start=k),
}


@pytest.mark.parametrize("name", FLAGS)
def test_a_flag_is_any_one_value_but_text(name):
    call = FLAGS[name]
    assert call(1) == call(np.True_) == call(True) != call(False) == call(0) == call(None)
    for wrong in "False", b"False", np.str_("False"), [True, False]:
        with pytest.raises(TypeError, match="must be True or False"):
            call(wrong)
    plt.close("all")


@pytest.mark.parametrize("name", WHOLE_NUMBERS)
def test_a_float_may_hold_a_whole_number(name):
    call = WHOLE_NUMBERS[name]
    assert call(np.ceil(3.2)) == call(4.0) == call(np.float32(4)) == call(4)
    for wrong in 4.5, np.inf, np.nan:
        with pytest.raises(TypeError, match=f"{name} must be a whole number"):
            call(wrong)


def test_the_default_method_goes_with_every_kind_of_fit():
    for fit, source in (pf.fit_samples, X), (pf.fit_distribution, stats.uniform()):
        assert type(fit(source, mass_at_zero=False, method="improved")) is pf.MinimalAPH
