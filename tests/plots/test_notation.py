import colorsys
import math

import matplotlib.pyplot as plt
import pandas as pd
import pytest
from hypothesis import example, given, strategies as st
from matplotlib.colors import to_rgb

from evtcore import datasets, papers
from evtcore.papers import scoring
from evtcore.plots.league import dots
from evtcore.plots.notation import look, looks, marker, named, symbol
from evtcore.plots.studies import by_estimator

ALIKE = ["H", "H|0", "H|0.25", "Hp", "H*", "FAGH(0)", "FAGH(1)", "FAGH(1)|0", "T", "T|0", "U|0"]


def test_no_name_of_the_papers_tables_reaches_the_reader_as_code():
    printed = datasets.published()
    names = {*printed.statistic, *printed.estimator, *printed.model}
    names |= {name for paper in printed.paper.unique() for name in scoring.departures(paper).index}
    plain = {name for name in names if symbol(name) == name}
    words = {"mean", "mode", "as written", "ML", "MP", "EUSD", "EGBP"}
    assert {name for name in plain - words if "(" not in name} == set()


def test_a_table_is_renamed_in_its_headings_and_index_only():
    frame = pd.DataFrame({"rmse": ["H"], 7: [1]}, pd.MultiIndex.from_tuples([("CH|0", "rho")]))
    shown = named(frame.rename_axis(["k", None]))
    assert list(shown.columns) == ["RMSE", 7]
    assert list(shown.index) == [("$CH$|0", r"$\rho$")]
    assert shown.index.names == ["$k$", None]
    assert shown.iloc[0, 0] == "H"


@pytest.mark.parametrize("tint", [-0.4, 0.5])
def test_a_tint_keeps_the_hue(tint):
    plain, tinted = (colorsys.rgb_to_hls(*to_rgb(look("CH", tint=t)["color"])) for t in (0, tint))
    assert tinted[0] == pytest.approx(plain[0], abs=0.01)
    assert (tinted[1] - plain[1]) * tint > 0


def test_an_unknown_name_has_a_look_that_its_port_version_shares():
    assert look("mine")["label"] == "mine"
    assert look("mine|0.1", "k fixed") == look("mine") | {"label": "mine|0.1, k fixed"}
    assert marker("mine") == marker("mine|0.1")


@given(st.lists(st.text(max_size=5) | st.sampled_from(ALIKE), unique=True, max_size=25))
@example(ALIKE)
def test_no_two_curves_of_a_figure_look_the_same(names):
    drawn = [
        (style["color"], style["ls"], style["marker"], style["mfc"])
        for style in looks(names).values()
    ]
    assert len(set(drawn)) == len(names)


@pytest.mark.parametrize("name", ["mine", "T", "new", "proposed", "Hill"])
def test_a_readers_estimator_takes_no_colour_of_the_others(name):
    colours = [to_rgb(style["color"]) for style in looks([name, "H", "CH", "Hp1", "Hp2"]).values()]
    assert min(math.dist(colours[0], other) for other in colours[1:]) > 0.3


def test_every_name_is_drawn_in_a_legend_that_fits_the_figure():
    names = ["_first", r"$\nonsense$", r"$T_\xi$", *(f"a long name, number {j}" for j in range(9))]
    results = pd.DataFrame([(name, k, k) for name in names for k in (1, 2)])
    results.columns = ["estimator", "k", "mean"]
    figure = by_estimator(results, "k", [("mean", "", None, None)])
    figure.draw_without_rendering()
    plt.close(figure)
    (key,) = figure.legends
    assert [text.get_text().strip().replace(r"\$", "$") for text in key.texts] == names
    assert key.get_window_extent().width <= figure.bbox.width


def test_the_leagues_picture_takes_a_readers_rule_and_shows_how_good_it_is():
    index = pd.MultiIndex.from_tuples([("own", "mine"), ("own", "auto")])
    standings = pd.DataFrame({"ratio": [0.3, 1.2], "noise": 0.01}, index)
    figure = dots({"all": standings}, [["auto"], ["mine"]], [0.5, 1])
    plt.close(figure)
    (axes,) = figure.axes
    assert [text.get_text() for text in axes.get_yticklabels()] == ["default", "mine"]
    assert axes.get_xlim()[0] < 0.3


def test_too_strong_a_tint_is_refused():
    with pytest.raises(ValueError, match="tint must lie"):
        look("H", tint=2)


def test_an_estimators_colour_does_not_depend_on_its_company():
    paths = papers.load("port-mop-evi", "paths")
    fewer = paths[paths.estimator.isin(["Hp2", "H|0"])].replace("H|0", "mine")
    colours = [
        {line.get_label(): line.get_color() for line in figure.axes[0].lines}
        for figure in (by_estimator(p, "k", [("mean", "", None, None)]) for p in (paths, fewer))
    ]
    assert colours[0][symbol("Hp2")] == colours[1][symbol("Hp2")] == colours[0][symbol("Hp2|0")]
    assert "mine" in colours[1]
