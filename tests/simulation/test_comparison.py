import pickle
import re
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import evtcore as ev
from evtcore import papers
from evtcore.models import Burr, Frechet, Pareto, Student

# Neither the names nor the sizes are in the order that sorting would give.
ESTIMATORS = {"H": ev.hill, "CH|0.1": partial(ev.corrected_hill, q=0.1), "A": ev.moment}
LAWS, SIZES = [Student(4), Burr(0.5, -1)], [200, 50, 100]
OPTIONS = {"runs": 60, "replicates": 3, "seed": 5}


@pytest.fixture(scope="module")
def result():
    return ev.compare(ESTIMATORS, LAWS, SIZES, **OPTIONS)


@pytest.mark.parametrize(
    "more",
    [{}, {"target": "var"}, {"k": [5, 20, 45], "reference": "A", "min_share": 0.5}],
)
def test_each_cell_is_the_study_that_simulate_gives(more):
    result = ev.compare(ESTIMATORS, LAWS, SIZES, **OPTIONS, **more)
    optimal, paths = result.optimal.sort_index(), result.paths.sort_index()
    assert optimal.index.names == ["model", "n", "estimator"]
    for law in LAWS:
        for n in SIZES:
            study = ev.simulate(law, n, ESTIMATORS, **OPTIONS, **more)
            pd.testing.assert_frame_equal(optimal.loc[repr(law), n], study.optimal.sort_index())
            pd.testing.assert_frame_equal(paths.loc[repr(law), n], study.paths.sort_index())


def test_hill_on_pareto_has_its_exact_error():
    table = ev.compare({"H": ev.hill}, Pareto(0.5), [26, 101], runs=4000).table("rmse")
    np.testing.assert_allclose(table.loc["Pareto(0.5)", "H"], 0.5 / np.sqrt([25, 100]), 0.02)


def test_the_default_seed_gives_the_samples_of_the_stored_reproduction():
    ours = ev.compare({"H": ev.hill}, Student(4), 100, runs=5000, replicates=20).optimal
    stored = papers.load("port-mop-evi", "optimal").set_index(["variant", *ours.index.names])
    stored = stored.loc[("as written", *ours.index[0]), ours.columns]
    np.testing.assert_allclose(ours.iloc[0], stored.astype(float), 1e-4)


def test_a_pool_gives_the_same_numbers_and_takes_a_lambda(result):
    mine = ESTIMATORS | {"A": lambda x: ev.moment(x)}
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        pooled = ev.compare(mine, LAWS, SIZES, executor=pool, **OPTIONS)
    pd.testing.assert_frame_equal(pooled.optimal, result.optimal, rtol=1e-9)


def test_one_bar_covers_the_grid(capsys):
    ev.compare(ESTIMATORS, LAWS, SIZES, progress=True, **OPTIONS)
    assert set(re.findall(r"\d+/(\d+) ", capsys.readouterr().err)) == {str(6 * 60 * 3)}


def test_estimators_may_depend_on_the_law_and_the_size():
    def family(model, n):
        extra = {"late": ev.moment} if n > 50 else {}
        return {"H": partial(ev.hill, k=round(n * model.xi)), **extra}

    result = ev.compare(family, {"light": Frechet(0.1), "heavy": Frechet(0.5)}, [50, 80], runs=20)
    assert result.optimal.xs("H", level="estimator")["k"].tolist() == [5, 8, 25, 40]
    table = result.table()
    assert list(table.index) == [(law, e) for law in ("light", "heavy") for e in ("H", "late")]
    assert table[50].isna().tolist() == [False, True] * 2
    assert "nan" not in (result.to_latex() + repr(table) + table._repr_html_()).lower()
    plt.close(result.plot())


def test_a_drawn_seed_is_one_for_the_grid_and_is_recorded():
    first = ev.compare(ESTIMATORS, LAWS, 50, runs=20, seed=None)
    (seed,) = {study.seed for study in first.studies.values()}
    assert ev.compare(ESTIMATORS, LAWS, 50, runs=20, seed=seed).optimal.equals(first.optimal)


@pytest.mark.parametrize("target", ["xi", "var"])
@pytest.mark.parametrize("measure", ["reff", "mean", "rmse"])
def test_every_form_of_the_table_has_the_values_their_half_widths_and_the_best(measure, target):
    result = ev.compare(ESTIMATORS, LAWS, SIZES, target=target, **OPTIONS)
    table, expected = result.table(measure), []
    assert list(table.index) == [(repr(law), name) for law in LAWS for name in ESTIMATORS]
    assert list(table.columns) == SIZES
    for law in LAWS:
        for name in ESTIMATORS:
            for n in SIZES:
                rows = result.studies[repr(law), n].optimal
                truth = law.xi if target == "xi" else 1
                loss = (rows["mean"] - truth).abs() if measure == "mean" else rows["rmse"]
                if measure == "reff":
                    loss = -rows["reff"]
                value, margin = rows.loc[name, [measure, f"{measure}_half_width"]]
                assert table.at[(repr(law), name), n] == value
                expected.append((loss.idxmin() == name, f"{value:.3f}", f"{margin:.3f}"))
    forms = {
        r"(\*?)(-?[\d.]+) \u00b1 ([\d.]+)": repr(table),
        r"(<b>)?(-?[\d.]+)(?:</b>)?&nbsp;&plusmn;&nbsp;([\d.]+)": table._repr_html_(),
        r"(\\mathbf\{)?(-?[\d.]+)\}? \\pm ([\d.]+)": result.to_latex(measure),
    }
    for pattern, text in forms.items():
        assert [(bool(bold), *rest) for bold, *rest in re.findall(pattern, text)] == expected


def test_a_changed_table_shows_its_new_numbers_and_no_old_half_widths(result):
    table = result.table()
    table.iloc[0, 0] = 77.0
    assert "77.0" in repr(table)
    assert "\u00b1" not in repr(table) + repr(result.table() * 2)
    assert "plusmn" not in table._repr_html_()
    assert result.table().iloc[0, 0] == 1


def test_a_comparison_and_its_table_can_be_pickled(result):
    assert pickle.loads(pickle.dumps(result)).to_latex() == result.to_latex()
    assert repr(pickle.loads(pickle.dumps(result.table()))) == repr(result.table())


def test_a_name_is_not_taken_for_html():
    table = ev.compare({"<i>": ev.hill}, {"a & b": Pareto(1)}, 20, runs=5, replicates=1).table()
    assert "&lt;i&gt;" in table._repr_html_()
    assert "a &amp; b" in table._repr_html_()


def test_the_figure_has_the_tables_numbers(result):
    figure, table = result.plot("mean"), result.table("mean").sort_index(axis=1)
    plt.close(figure)
    for law, axes in zip(LAWS, figure.axes, strict=True):
        *curves, truth = axes.lines
        assert truth.get_ydata()[0] == law.xi
        for name, curve in zip(ESTIMATORS, curves, strict=True):
            assert list(curve.get_xdata()) == sorted(SIZES)
            assert list(curve.get_ydata()) == list(table.loc[repr(law), name])
    assert len(figure.legends[0].texts) == len(ESTIMATORS)


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        ({"estimators": ev.hill}, "must map names"),
        ({"estimators": [ev.hill]}, "must map names"),
        ({"estimators": {1: ev.hill}}, "must map names"),
        ({"estimators": lambda model, n: [ev.hill]}, "must map names"),
        ({"estimators": {}}, "at least one name"),
        ({"models": []}, "models is empty"),
        ({"models": "Frechet(0.5)"}, "must come from evtcore.models"),
        ({"models": [Frechet(1), Frechet]}, "must come from evtcore.models"),
        ({"models": [Frechet(1), Frechet(1)]}, "two laws are called"),
        ({"models": {1: Frechet(1)}}, "must be text"),
        ({"sizes": []}, "one size or more"),
        ({"sizes": [50, 50]}, "each once"),
        ({"sizes": [50, 2]}, "a size"),
        ({"sizes": "100"}, "a size"),
        ({"sizes": [100, 50], "k": [60]}, "below n=50"),
        ({"models": [Frechet(1), Pareto(1)], "target": "rho"}, "cannot be a target"),
    ],
)
def test_a_bad_grid_is_refused_before_anything_runs(changed, message):
    def never(x):
        pytest.fail("it ran")

    with pytest.raises(ValueError, match=message):
        ev.compare(**{"estimators": {"T": never}, "models": Frechet(1), "sizes": 50} | changed)


@pytest.mark.parametrize("method", ["table", "to_latex", "plot"])
def test_an_unknown_measure_is_refused(result, method):
    with pytest.raises(ValueError, match="measure must be one of"):
        getattr(result, method)("REFF")
