"""What a user's estimator may return, by each of the ways in which one is called."""

from collections import namedtuple
from functools import partial

import numpy as np
import pandas as pd
import pytest
from oracles import T4

import evtcore as ev
from evtcore.estimators.interface import as_path

simulate = partial(ev.simulate, ev.models.Pareto(0.5), 60, runs=3, replicates=1, seed=1)
CALLERS = {
    "simulate": lambda own: simulate({"own": own}),
    "simulated VaR": lambda own: simulate({"own": own}, target="var"),
    "value_at_risk": lambda own: ev.value_at_risk(T4[:60], 0.001, estimator=own),
}
every_caller = pytest.mark.parametrize("call", CALLERS.values(), ids=CALLERS)


@every_caller
@pytest.mark.parametrize(
    ("result", "cause"),
    [
        ((0.5, 20), r"\(xi, k\)"),
        ([0.5, 20], r"\(xi, k\)"),
        (np.array([20, 0.5]), r"\(xi, k\)"),
        ((0.5, 0.4, 0.6), r"\(xi, k\)"),
        (namedtuple("Result", list("abcdefgh"))(*[0.5] * 8), r"\(xi, k\)"),
        ((np.full(9, 0.5), np.arange(1, 10)), r"\(xi, k\)"),
        ((np.full(9, 0.5), 20), "must return"),
        ({"xi": 0.5, "k": 20}, "must return"),
        (pd.Series({"xi": 0.5, "k": 20}), "index is"),
        (pd.Series([0.5, 0.4]), "index is"),
        (pd.Series([0.5, 0.4], index=[3, 3]), "repeats"),
        (pd.DataFrame({"xi": [0.5, 0.4]}), r"shape \(2, 1\)"),
        (np.full(60, 0.5), "the last is 59"),
        ("0.5", "must return"),
        ([0.5 + 1j], "must return"),
        ([], "must return"),
        (None, "must return"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_what_is_not_a_path_is_refused(call, result, cause):
    with pytest.raises(ValueError, match=cause):
        call(lambda x: result)


@pytest.mark.parametrize(
    ("result", "path"),
    [
        (0.5, [0.5]),
        ([0.5, 0.25], [0.5, 0.25]),
        ([None, 0.25], [np.nan, 0.25]),
        ([2, 2], [2, 2]),
        ((0.5,), [0.5]),
        (pd.Series([0.5, 0.5, 0.4], index=[1, 1, 2]), [0.5, 0.4]),
        ([True, False], [1, 0]),
        ((0.5,) * 5, [0.5] * 5),
        (np.ma.array([0.5, 0.9, 0.3, 0.2], mask=[0, 1, 0, 0]), [0.5, np.nan, 0.3, 0.2]),
        (pd.Series([0.5, 20], index=[3, 1]), [20, np.nan, 0.5]),
    ],
)
def test_what_is_a_path_is_filed_by_level(result, path):
    np.testing.assert_array_equal(as_path(result, 10), [*path, *[np.nan] * (10 - len(path))])


def test_one_number_is_an_estimate_of_the_index_but_gives_no_var():
    assert CALLERS["simulate"](lambda x: 0.75).optimal.rmse["own"] == 0.25
    for name in ("simulated VaR", "value_at_risk"):
        with pytest.raises(ValueError, match="needs the k to"):
            CALLERS[name](lambda x: 0.75)


@pytest.mark.parametrize("call", [*CALLERS.values(), lambda own: own(T4[:60])])
@pytest.mark.parametrize(
    "spoil",
    [
        lambda path: (0.5, 20),
        lambda path: [0.5, 20],
        lambda path: (path, path),
        lambda path: 0.5,
        lambda path: path[..., None],
        lambda path: np.tile(path, 9),
    ],
)
def test_a_formula_of_the_wrong_shape_is_refused(call, spoil):
    @ev.path_estimator
    def own(x, *, q=None, k=None):
        return spoil(ev.hill.batch(x, q=q, k=k))

    with pytest.raises(ValueError, match=r"own returned the shape|\(xi, k\)"):
        call(own)


def test_a_formula_that_ignores_k_is_refused():
    @ev.path_estimator
    def own(x, *, q=None, k=None):
        return ev.hill.batch(x, q=q)

    with pytest.raises(ValueError, match=r"shape \(3, 59\), not \(3, 2\)"):
        simulate({"own": own}, k=[10, 20])


def test_an_array_that_may_hold_a_level_is_doubted():
    @ev.path_estimator
    def own(x, *, q=None, k=None):
        xi = ev.hill.batch(x, k=10)
        return np.concatenate([xi, np.full_like(xi, 10)], axis=-1)

    for estimator in (own, lambda x: np.array([0.5, 10, 0.4, 0.6])):
        with pytest.warns(ev.EvtWarning, match=r"\(xi, k\)"):
            simulate({"own": estimator})


def test_a_formula_may_give_one_number_for_one_level():
    own = ev.path_estimator(lambda x, k: ev.hill.batch(x)[k - 1])
    assert own(T4, k=10).to_dict() == ev.hill(T4, k=10).to_dict()
