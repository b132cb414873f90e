"""The figures of a fit can be read, whatever the data."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import evtcore as ev

pytestmark = pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")
X = ev.models.Pareto(0.5).sample(1000, rng=1)
FIGURES = {
    "named": lambda: ev.fit(pd.Series(3e6 * X, name="Paid claim (euros) " * 9)).plot(pyplot=False),
    "many": lambda: ev.fit(X, counts=np.where(X > 3, 1, 2000)).plot(pyplot=False),
    "shifted": lambda: ev.fit(X + 1e6, k=40).plot(pyplot=False),
    "return levels": lambda: ev.fit(X - 50, k=40, q=0).plot_return_levels(per_year=9, pyplot=False),
    "mean excess": lambda: ev.fit(1e-6 * X, k=40).plot_mean_excess(pyplot=False),
}


@pytest.mark.parametrize("kind", FIGURES)
def test_the_legend_is_off_the_data_and_the_numbers_are_apart(kind):
    figure = FIGURES[kind]()
    figure.draw_without_rendering()
    (legend,) = (each.get_window_extent() for each in figure.legends)
    assert 0 <= legend.x0 < legend.x1 <= figure.bbox.x1
    for axes in figure.axes:
        assert axes.get_legend() is None
        assert not legend.overlaps(axes.bbox)
        for axis in axes.xaxis, axes.yaxis:
            low, high = axis.get_view_interval()
            ticks = zip(axis.get_ticklocs(), axis.get_ticklabels(), strict=True)
            labels = [label for place, label in ticks if low <= place <= high]
            assert len({label.get_text() for label in labels}) == len(labels) >= 2
            boxes = [label.get_window_extent() for label in labels]
            assert not any(a.overlaps(b) for a, b in pairwise(boxes))


def test_the_panels_are_in_the_unit_of_the_data():
    fit = ev.fit(pd.Series(X, name="Loss (euros)"), k=40)
    _, pareto, fitted = fit.plot(pyplot=False).axes
    assert pareto.get_ylabel() == fitted.get_xlabel() == "Loss (euros)"
    points, line = (each.get_xydata() for each in pareto.lines)
    assert points[0] == pytest.approx([len(X) + 1, X.max()])
    run, rise = np.log(line[0] / line[1])
    assert rise / run == pytest.approx(fit.xi)
    var, probs = fitted.lines[1].get_data()
    assert var == pytest.approx(fit.value_at_risk(probs))


def test_a_light_tail_is_named_and_gets_no_slope():
    paths, pareto, fitted = (
        ev.fit(np.random.default_rng(1).random(300), k=40).plot(pyplot=False).axes
    )
    assert "light or bounded" in fitted.get_title("left")
    assert "only if the tail were heavy" in paths.get_title("left")
    assert len(pareto.lines) == 1
