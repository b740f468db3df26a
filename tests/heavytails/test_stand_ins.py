import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

import phasefit as pf
from phasefit.heavytails import match_lognormal, match_weibull

both = pytest.mark.parametrize("match", [match_lognormal, match_weibull])


@both
@pytest.mark.parametrize("tail", [1e-3, 1e-12])
@pytest.mark.parametrize(
    "law", [stats.lomax(1.5, scale=1e-6), stats.pareto(2), stats.invgamma(2.5), stats.invweibull(3)]
)
def test_a_stand_in_keeps_mean_and_quantile_and_can_be_fitted(match, law, tail):
    stand_in, quantile = match(law, tail), law.isf(tail)
    assert stand_in.mean() == pytest.approx(law.mean(), rel=1e-12)
    assert stand_in.isf(tail) == pytest.approx(quantile, rel=1e-11)
    beyond = quantile * np.geomspace(1.01, 1e6)
    assert (stand_in.sf(beyond) < law.sf(beyond)).all()
    moments = [stand_in.moment(k) for k in (1, 2, 3)]
    assert pf.fit_distribution(stand_in).moments() == pytest.approx(moments, rel=1e-12, abs=0)


def test_a_law_of_the_family_is_its_own_stand_in():
    assert match_lognormal(stats.lognorm(1.5), 1e-4).args == pytest.approx([1.5])
    assert match_weibull(pf.Erlang(1, 0.5), 1e-4).args == pytest.approx([1])


def test_a_quantile_is_found_where_scipy_subtracts_from_one():
    assert match_lognormal(stats.mielke(2, 2), 1e-30).isf(1e-30) == pytest.approx(1e15)


@both
def test_a_quantile_out_of_reach_is_explained(match):
    rare_and_long = stats.rv_discrete(values=([0, 1], [0.989, 0.011]))
    with pytest.raises(ValueError, match=r"90\.9091 times the mean.*at most"):
        match(rare_and_long, 0.01)
    with pytest.raises(ValueError, match=r"no .* law matches.*at most 1 times"):
        match(stats.beta(5, 0.2), 0.7)


@both
def test_what_cannot_be_matched_is_refused(match):
    with pytest.raises(ValueError, match=r"not above its mean.*smaller tail"):
        match(stats.lomax(1.01), 0.1)
    with pytest.raises(ValueError, match="infinite mean"):
        match(stats.lomax(0.9), 1e-3)
    with pytest.raises(ValueError, match="tail must lie"):
        match(stats.lomax(2), 99)


@pytest.fixture
def ax():
    figure, axes = plt.subplots()
    yield axes
    plt.close(figure)


def test_the_tail_ratio_peaks_where_it_should(ax):
    lomax = stats.lomax(1.2)
    stand_ins = [match_lognormal(lomax, 1e-5), match_weibull(lomax, 1e-5)]
    assert pf.plot.tail_ratio(lomax, stand_ins, ax=ax) is ax
    for line, peak in zip(ax.lines[1:], [(495, 2.007), (800, 2.804)], strict=True):
        x, ratio = line.get_data()
        assert x[ratio.argmax()] == pytest.approx(peak[0], rel=0.03)
        assert ratio.max() == pytest.approx(peak[1], abs=1e-3)
        assert x[-1] == pytest.approx(lomax.isf(1e-7))


def test_the_covariance_ratio_of_an_exponential_to_a_lomax(ax):
    pf.plot.covariance_ratio(stats.lomax(1.5), pf.Erlang(1, 0.25), tail=1e-3, ax=ax)
    lag, ratio = ax.lines[1].get_data()
    assert ratio == pytest.approx(4 * np.exp(-lag / 4) / (2 * (1 + lag) ** -0.5), rel=1e-9)


@pytest.mark.parametrize("plot", ["tail_ratio", "covariance_ratio"])
def test_labels_stay_text_and_a_bounded_law_divides_by_no_zero(plot):
    labels = ["_first", r"$\nonsense$"]
    axes = getattr(pf.plot, plot)(stats.randint(1, 4), dict.fromkeys(labels, stats.expon()))
    axes.figure.canvas.draw()
    assert [text.get_text() for text in axes.get_legend().get_texts()] == labels
    assert np.isfinite(axes.lines[1].get_ydata()).all()
    plt.close(axes.figure)
    with pytest.raises(ValueError, match="empty"):
        getattr(pf.plot, plot)(stats.expon(), [])


def test_a_constant_is_not_sent_to_a_smaller_tail():
    with pytest.raises(ValueError, match="is a constant, so it has no tail; use it as it is"):
        match_lognormal(stats.randint(3, 4), 1e-3)
