"""A map of the plane of laws puts each value at its own zeta and rho."""

import matplotlib.pyplot as plt
import numpy as np

from evtcore.plots.law_plane import contour_maps, grid, zone_maps

ZETA, RHO = grid()


def drawn(axes):
    """The zeta, the rho and the value at the centre of each cell."""
    mesh = axes.collections[0]
    corners = mesh.get_coordinates()
    centres = (corners[1:, 1:] + corners[:-1, :-1]) / 2
    return centres[..., 0], centres[..., 1], mesh.get_array()


def test_each_panel_has_its_own_title_and_values():
    figure = contour_maps({"-1": ZETA + RHO, "other": ZETA * RHO}, "sum", (-1, 0, 1), 0)
    left, right, bar = figure.axes
    plt.close(figure)
    assert [left.get_title(), right.get_title(), bar.get_ylabel()] == ["\u22121", "other", "sum"]
    for axes, formula in [(left, np.add), (right, np.multiply)]:
        zeta, rho, values = drawn(axes)
        np.testing.assert_allclose(values, formula(zeta, rho), atol=1e-9)


def test_the_zones_say_on_which_side_of_zero_an_interval_lies():
    figure = zone_maps({"window": (ZETA - 1.5, ZETA - 0.5)}, "ends")
    axes, bar = figure.axes
    plt.close(figure)
    zeta, _, sides = drawn(axes)
    names = np.array([tick.get_text() for tick in bar.get_yticklabels()])
    due = np.select([zeta < 0.5, zeta > 1.5], ["below 0", "above 0"], "covers 0")
    assert (names[sides.astype(int) + 1] == due).all()
