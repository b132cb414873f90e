import matplotlib.pyplot as plt
import pytest

from evtcore import papers
from evtcore.plots.notation import symbol
from evtcore.plots.studies import side_by_side

MEASURES = [("mean", "mean", 0.25, None), ("rmse", "RMSE", None, (0, 0.3))]


def test_port_versions_stand_on_the_right_and_on_the_same_scale():
    paths = papers.load("port-mop-evi", "paths").query("estimator in ('H', 'CH', 'H|0')")
    figure = side_by_side(paths, "k", MEASURES)
    plt.close(figure)
    labels = [axes.get_legend_handles_labels()[1] for axes in figure.axes]
    assert labels == [[symbol("H"), symbol("CH")], [symbol("H|0")]] * 2
    assert figure.axes[0].get_ylim() == figure.axes[1].get_ylim()
    assert figure.axes[3].get_ylim() == (0, 0.3)
    assert figure.axes[0].get_xlim()[1] >= paths.k.max()
    assert len({axes.get_xlim() for axes in figure.axes}) == 1
    assert list(figure.axes[3].lines[0].get_ydata()) == list(paths.rmse[paths.estimator == "H|0"])


def test_results_without_one_port_level_are_refused():
    paths = papers.load("port-mop-evi", "paths").query("estimator == 'H'")
    with pytest.raises(ValueError, match="one PORT quantile"):
        side_by_side(paths, "k", MEASURES)


def test_the_legend_has_a_key_for_every_curve():
    paths = papers.load("port-mop-evi", "paths").query("estimator in ('H', 'CH', 'H|0', 'Hp1|0')")
    paths = paths.replace("Hp1|0", "mine|0")  # it has no plain version
    paths.loc[paths.estimator == "CH", "mean"] = float("nan")  # it is not in the first row
    figure = side_by_side(paths, "k", MEASURES)
    plt.close(figure)
    (key,) = figure.legends
    assert [text.get_text() for text in key.texts] == [symbol("H"), symbol("CH"), "mine|0"]
    drawn = {line.get_color() for axes in figure.axes[2:] for line in axes.lines}
    assert drawn == {handle.get_color() for handle in key.legend_handles}
