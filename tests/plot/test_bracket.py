import numpy as np
import pytest
from matplotlib.figure import Figure

import phasefit as pf
from tests.oracle.references import weibull_moments


def test_the_plot_shows_each_side_and_what_it_rests_on():
    steps = [
        pf.bounds.mgk_wait(1.2, weibull_moments(n), 4, customers=10**6, random_state=0)
        for n in (1, 2, 3, 4)
    ]
    ax = Figure().subplots()
    assert pf.plot.bracket(reversed(steps), value=0.9178, ax=ax) is ax
    ax.figure.draw_without_rendering()
    lines = {line.get_label(): line.get_ydata() for line in ax.lines}
    np.testing.assert_array_equal(lines["lower"], [step.lower for step in steps])
    np.testing.assert_array_equal(lines["upper"], [np.nan, *(step.upper for step in steps[1:])])
    assert {"0.9178", "an estimate, not a bound"} <= set(lines)
    assert len(ax.containers) == 3  # the simulated sides
    assert [text.get_text() for text in ax.texts] == ["∞"]
    assert "proved only in light traffic" in ax.get_title()
    assert ax.get_ylabel() == "mean wait"


def test_anything_but_one_queues_bounds_is_refused():
    wait, response = pf.bounds.mgk_wait(0.1, [1], 2), pf.bounds.round_robin_response(0.1, [1], 2)
    for bad in ([], [1, 2], wait):
        with pytest.raises(TypeError, match="for each number of moments"):
            pf.plot.bracket(bad)
    with pytest.raises(ValueError, match="mixes quantities"):
        pf.plot.bracket([wait, response])
