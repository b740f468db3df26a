"""What is drawn is read back from the axes, and compared with the mathematics."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from numpy.testing import assert_allclose, assert_array_equal

import phasefit as pf

PLANES = ["stability_region", "region_map", "order_sets", "phase_count", "draws_map"]
ONE_ERROR_PANEL = {"dtype": "float32", "formulas": "phasefit"}


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def covers(shape, m2, m3):
    return any(path.contains_point((m2, m3)) for path in shape.get_paths())


def labelled(artists, start):
    (artist,) = (artist for artist in artists if artist.get_label().startswith(start))
    return artist


def cell_at(mesh, x, y):
    corners = mesh.get_coordinates()
    row, column = np.searchsorted(corners[:, 0, 1], y), np.searchsorted(corners[0, :, 0], x)
    return mesh.get_array()[row - 1, column - 1]


def test_fig8_has_the_tabulated_edges():
    panels = pf.plot.stability_region([1e-5, 1e-9], log=True)
    for panel, edge in zip(panels, ([105.582, 351.938], [989018, 3296726]), strict=True):
        shaded = panel.collections[0]
        for m2, m3 in zip([3, 10], edge, strict=True):
            assert covers(shaded, m2, 0.999 * m3)
            assert covers(shaded, m2, 1.001 * m2)
            assert not covers(shaded, m2, 1.001 * m3)
            assert not covers(shaded, m2, 0.999 * m2)


def test_fig8_at_a_tolerance_that_cuts_into_l():
    panel = pf.plot.stability_region(1e-3, 5e-3, m2_range=(1, 4), m3_range=(1, 6))
    m2, m3 = np.array([3, 3, 3]), np.array([3.2, 4.4, 5.8])
    expected = pf.stability.in_region(m2, m3, 1e-3, 5e-3)
    assert 0 < expected.sum() < 3
    assert [covers(panel.collections[0], *point) for point in zip(m2, m3, strict=True)] == list(
        expected
    )


def test_the_region_map_labels_each_band_where_it_lies():
    panel = pf.plot.region_map()
    to_data = panel.transAxes + panel.transData.inverted()
    places = {text.get_text(): to_data.transform(text.get_position()) for text in panel.texts}
    for index in range(3):
        found = pf.regions.classify(*places[f"$U_{{{index}}}$"])
        assert (found.region, found.index) == (pf.regions.Region.U, index)
    assert covers(labelled(panel.collections, "L:"), *places["$L$"])
    assert pf.regions.classify(*places["$L$"]).region == pf.regions.Region.L


@pytest.mark.parametrize("mass_at_zero", [True, False])
def test_order_sets_cover_what_their_orders_match(mass_at_zero):
    panel = pf.plot.order_sets([2, 5], mass_at_zero=mass_at_zero)
    m2, m3 = np.random.default_rng(7).uniform([1, 1], [2.3, 3.8], (400, 2)).T
    for n, shape in zip([5, 2], panel.collections, strict=True):
        drawn = [covers(shape, *point) for point in zip(m2, m3, strict=True)]
        assert_array_equal(drawn, pf.regions.in_coxian(m2, m3, n, mass_at_zero))
    assert_allclose(panel.lines[2].get_xydata()[1], [2, 8 / 3])  # the corner of S_V(2)
    assert_allclose(labelled(panel.lines, "uniform").get_xydata()[-1], [4 / 3, 3 / 2])
    assert_allclose(labelled(panel.lines, "triangular").get_xydata()[-1], [7 / 6, 9 / 7])


def test_draws_map_shows_each_familys_draws():
    ranges = {"m2_range": (2.000001, 2.0000011), "m3_range": (5.999, 6.001)}
    panels = pf.plot.draws_map(["ec", "erlangs"], **ranges)
    meshes = [next(c for c in panel.collections if isinstance(c, QuadMesh)) for panel in panels]
    assert [np.ma.median(mesh.get_array()) for mesh in meshes] == pytest.approx(
        [4e23, 2.9e6], rel=0.2
    )


def test_phase_count_shows_each_methods_excess():
    panels = pf.plot.phase_count(["improved", "compact", "stable", "simple"])
    meshes = [panel.collections[0] for panel in panels.flat]
    # Two phases suffice at both points; the first lies just above the gamma line.
    assert [cell_at(mesh, 1.7, 2.43) for mesh in meshes] == [1, 0, 2, 1]
    assert [cell_at(mesh, 2.2, 4) for mesh in meshes] == [0, 0, 1, 0]
    assert cell_at(meshes[0], 2, 1.5) is np.ma.masked


def test_the_error_map_sets_the_printed_formulas_beside_ours():
    panels = pf.plot.error_map(points=([1.5, 0.5], [6, 1]))
    (printed32, printed64), (ours32, ours64) = (
        [panel.collections[0].get_array().max() for panel in row] for row in panels
    )
    assert printed32 > 1 > printed64 > 1e-8
    assert 64 * 2.0**-23 > ours32 > 1e-8 > 64 * 2.0**-52 > ours64
    assert panels[1, 0].get_title().startswith("phasefit formulas, float32")
    assert_allclose(labelled(panels[0, 0].collections, "your").get_offsets(), [[0.5, 3]])


def test_the_error_map_takes_any_precision():
    precision = pf.stability.Precision(32)
    panel = pf.plot.error_map(precision=precision, formulas="phasefit")
    assert panel.get_title().startswith("phasefit formulas, 32 bits")
    assert precision.eps < panel.collections[0].get_array().max() < 64 * precision.eps
    with pytest.raises(ValueError, match="pass only one of them"):
        pf.plot.error_map(precision=precision, dtype="float32")


def test_the_error_by_width_leaves_out_triples_without_a_fit():
    errors, shares = pf.plot.error_by_width(1, [2 + 2**-10, 0.5], 12, bits=[32, 16])
    expected = [[16, 0.5 * 2**15], [32, 2.42830e-4 * 2**31]]
    assert_allclose(labelled(errors.lines, "printed, largest").get_xydata(), expected, rtol=1e-5)
    assert_array_equal([line.get_ydata() for line in shares.lines], [[100, 0], [0, 0], [0, 0]])
    with pytest.raises(ValueError, match="none of the triples has a fit"):
        pf.plot.error_by_width(1, 0.5, 12)
    with pytest.raises(ValueError, match="bits must be between 8 and 53, got 64"):
        pf.plot.error_by_width(1, 3, 12, bits=[32, 64])


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("name", PLANES)
def test_points_are_marked_and_brought_into_view(name, log):
    _, ax = plt.subplots()
    panel = getattr(pf.plot, name)(points=([1.5, 400, np.nan], [2, 9e8, 1]), log=log, ax=ax)
    assert panel is ax
    assert len(plt.get_fignums()) == 1
    assert_array_equal(labelled(ax.collections, "your").get_offsets(), [[1.5, 2], [400, 9e8]])
    assert ax.get_xlim()[1] > 400
    assert ax.get_ylim()[1] > 9e8
    assert ax.get_xscale() == ax.get_yscale() == ("log" if log else "linear")
    assert ax.get_xlabel().startswith("$m_2")
    assert ax.get_ylabel().startswith("$m_3")
    assert ax.get_legend() is not None


@pytest.mark.parametrize("m2_range", [(0, 0.5), (1, 1.0001), (50, 60)])
@pytest.mark.parametrize("name", PLANES)
def test_any_window_is_kept(name, m2_range):
    panel = getattr(pf.plot, name)(m2_range=m2_range, m3_range=(1, 70), points=(3, 500))
    assert isinstance(panel, Axes)
    assert (panel.get_xlim(), panel.get_ylim()) == (m2_range, (1, 70))


@pytest.mark.parametrize(
    ("name", "keywords", "error", "message"),
    [
        ("stability_region", {"eps": []}, ValueError, "eps is empty"),
        ("stability_region", {"eps": [1e-5, 0]}, ValueError, "eps must be positive"),
        ("stability_region", {"log": True, "m2_range": (0, 4)}, ValueError, "m2_range must be"),
        ("region_map", {"m3_range": (4, 1)}, ValueError, "m3_range must be"),
        ("region_map", {"points": [1, 2, 3]}, TypeError, r"a pair \(m2, m3\)"),
        ("region_map", {"points": ([1, 2], [1, 2, 3])}, ValueError, "do not broadcast"),
        ("order_sets", {"orders": [1, 2]}, ValueError, "each order must be at least 2"),
        ("draws_map", {"family": "best"}, ValueError, "family must be one of"),
        ("phase_count", {"method": "best"}, ValueError, "method must be one of"),
        ("error_map", {"dtype": "int32"}, ValueError, "float32 or float64"),
        ("error_map", {"method": "compact"}, ValueError, "printed formulas must be one of"),
        ("error_map", {**ONE_ERROR_PANEL, "ax": [None]}, ValueError, "ax must hold 1 "),
    ],
)
def test_bad_arguments_leave_no_figure_behind(name, keywords, error, message):
    with pytest.raises(error, match=message):
        getattr(pf.plot, name)(**keywords)
    assert not plt.get_fignums()
