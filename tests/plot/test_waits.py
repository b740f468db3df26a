import numpy as np
import pytest
from matplotlib.figure import Figure

import phasefit as pf
from tests.oracle import references


def draw(*arguments, **options):
    ax = pf.plot.wait_tail(*arguments, **options, ax=Figure().subplots())
    ax.figure.draw_without_rendering()
    return ax, dict(zip(*ax.get_legend_handles_labels()[::-1], strict=True))


def test_each_curve_is_the_tail_and_the_target_is_a_point():
    ax, lines = draw(10, pf.Erlang(1, 1), [14, 12], target=0.5, percentile=99.9)
    for servers in 12, 14:
        times, tails = lines[f"{servers} servers (exact)"].get_data()
        waits = float(references.erlang_c(10, servers))
        assert tails == pytest.approx(waits * np.exp((10 - servers) * times))
    assert np.ravel(lines["target: 99.9% within 0.5"].get_data()) == pytest.approx([0.5, 0.001])
    assert (ax.get_yscale(), ax.get_ylim()) == ("log", pytest.approx((1e-4, 1)))


def test_a_trace_is_replayed_even_if_nobody_waits():
    times, tails = draw([0, 0], [1, 2], 1, of="response")[1]["1 server (replay)"].get_data()
    assert tails.tolist() == ((times < 1) / 2 + (times < 3) / 2).tolist()
    assert not draw([0, 0], [1, 2], 2)[1]["2 servers (replay)"].get_ydata().any()


def test_other_laws_are_simulated():
    lines = draw(0.5, [1], 1, random_state=0)[1]
    times, tails = lines["1 server (simulation)"].get_data()
    assert tails[times < 1] == pytest.approx(1 - 0.5 * np.exp(times[times < 1] / 2), abs=0.002)


@pytest.mark.parametrize(("servers", "message"), [([], "servers is empty"), ([2, 4], "unstable")])
def test_bad_servers_are_named(servers, message):
    with pytest.raises(ValueError, match=message):
        draw(3, pf.Erlang(1, 1), servers)
