import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import phasefit as pf

FIT = pf.EC(4, 0.75, 2.5, 5, 0.25, 0.01)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def curves(ax):
    return {line.get_label().split()[0]: line.get_data() for line in ax.lines}


@pytest.mark.parametrize("source", [stats.lognorm(1), stats.uniform(), pf.Erlang(3, 1)])
def test_against_a_law(source):
    density, tail = pf.plot.fit_comparison(FIT, source)
    assert (tail.get_xscale(), tail.get_yscale(), density.get_yscale()) == ("log", "log", "linear")
    for ax, function in ((density, "pdf"), (tail, "sf")):
        for label, law in (("Source", source), ("Fit", FIT)):
            x, y = curves(ax)[label]
            assert_allclose(y, getattr(law, function)(x))
    assert "25% at zero" in density.get_legend().get_texts()[1].get_text()


def test_against_data_on_given_axes():
    data = np.append(np.zeros(500), np.arange(1, 1501) / 1000)
    axes = plt.subplots(2)[1]
    density, tail = pf.plot.fit_comparison(FIT, data, ax=axes)
    assert (density, tail) == tuple(axes)
    heights, edges, _ = density.patches[0].get_data()
    assert_allclose(heights * np.diff(edges) * 2000, np.histogram(data[500:], edges)[0])
    x, y = curves(tail)["Data"]
    assert_allclose(y, [np.mean(data >= value) for value in x])
    assert x[-1] == 1.5


def test_whole_numbers_get_bins_that_hold_equally_many():
    density, _ = pf.plot.fit_comparison(pf.Erlang(3, 0.05), np.tile(np.arange(1, 138), 50))
    heights, edges, _ = density.patches[0].get_data()
    assert_allclose(heights[edges[1:] < 137], 1 / 137)


@pytest.mark.parametrize("data", [[2.0], [0.3] * 9])
def test_constant_data(data):
    assert curves(pf.plot.fit_comparison(FIT, data)[1])["Data"][0][-1] == data[0]


@pytest.mark.parametrize(
    ("source", "rule"),
    [([], "above zero"), ([0, 0], "above zero"), ([1, -1], "not negative"), ([np.nan], "finite")],
)
def test_bad_data_is_refused_before_a_figure_opens(source, rule):
    with pytest.raises(ValueError, match=rule):
        pf.plot.fit_comparison(FIT, source)
    assert not plt.get_fignums()


def test_wrong_arguments():
    with pytest.raises(TypeError, match="fit must be"):
        pf.plot.fit_comparison([1, 2], FIT)
    with pytest.raises(TypeError, match="pair of axes"):
        pf.plot.fit_comparison(FIT, [1, 2], ax=plt.gca())
    for wrong in plt.gcf(), plt.subplots(2, 2)[1]:
        with pytest.raises(TypeError, match="ax must be a pair"):
            pf.plot.fit_comparison(FIT, [1, 2], ax=wrong)
    with pytest.raises(TypeError, match="or three"):
        pf.plot.fit_comparison(FIT, [1, 2], ax=plt.subplots(2)[1], qq=True)
    with pytest.raises(ValueError, match="at least one law"):
        pf.plot.fit_comparison([], FIT)
    with pytest.raises(TypeError, match="source is a law"):
        pf.plot.fit_comparison(FIT, FIT, censored=[True])


def test_several_fits_get_a_panel_of_quantiles():
    fits = {"Slow": pf.Erlang(1, 0.5), "Fast": pf.Erlang(1, 4)}
    density, tail, quantiles = pf.plot.fit_comparison(fits, stats.expon())
    for (name, law), ratio in zip(fits.items(), (2, 0.25), strict=True):
        for ax, function in ((density, law.pdf), (tail, law.sf)):
            x, y = curves(ax)[name]
            assert_allclose(y, function(x))
        x, y = curves(quantiles)[name]
        assert_allclose(y, ratio * x)
        assert_allclose(x[0], -np.log(0.99))
    assert len(pf.plot.fit_comparison([FIT, FIT], FIT, qq=False)) == 2


def test_the_quantiles_of_data_are_its_order_statistics():
    data = np.arange(1.0, 201)
    x, y = curves(pf.plot.fit_comparison(pf.Erlang(1, 1), data, qq=True)[2])["Fit"]
    assert_allclose(x[1:], np.quantile(data, -np.expm1(-y[1:]), method="inverted_cdf"))
    assert x[-1] == 200


def test_censored_and_weighted_data_are_drawn_as_their_kaplan_meier_estimate():
    options = {"weights": [2, 1, 1, 1, 7], "censored": [0, 1, 0, 1, 0], "nan_policy": "omit"}
    axes = pf.plot.fit_comparison([pf.Erlang(1, 1)], [1, 2, 3, 4, np.nan], **options)
    assert "5 values, 40% censored" in axes[1].get_legend().get_texts()[0].get_text()
    x, y = curves(axes[1])["Data"]
    assert_allclose([x[1:], y[1:]], [[1, 3], [1, 0.6]])
    assert np.exp(-curves(axes[2])["Fit"][1]).min() > 0.3


def test_labels_are_shown_as_they_are_written():
    law, names = pf.Erlang(1, 1), ["$5 at 10% or $9", "_old", r"$\bad$"]
    axes = pf.plot.fit_comparison(dict.fromkeys(names[:2], law), [1, 2, 9])
    pf.plot.fit_comparison({names[2]: law}, stats.CensoredData([1, 2], right=[9]), ax=axes)
    axes[0].figure.canvas.draw()
    for ax in axes:
        texts = ax.get_legend().get_texts()[-3:]
        assert [text.get_text() for text in texts] == [f"{name} (1 phase)" for name in names]
        assert not any(text.get_parse_math() for text in texts)
