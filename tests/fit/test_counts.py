import io
import pickle
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

import evtcore as ev
from evtcore.fit import RULES
from evtcore.models import Pareto, Student

pytestmark = pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")
ZIPF = np.random.default_rng(1).zipf(2.5, 5000)
VALUES, COUNTS = np.unique(ZIPF, return_counts=True)
PROBS = (0.4, 0.05, 1e-3, 1e-7)


def answers(fit):
    numbers = [fit.n, fit.used, fit.k, fit.xi, *fit.ci()]
    for prob in PROBS:
        numbers += [fit.value_at_risk(prob), *fit.value_at_risk_ci(prob)]
        numbers += [fit.expected_shortfall(prob)]
    return numbers


def assert_same(table, whole):
    assert answers(table) == pytest.approx(answers(whole), rel=1e-9)
    assert (table.q, table.warnings) == (whole.q, whole.warnings)


def binned_pareto(total):
    edges = np.geomspace(1, 30 * total**0.5, 2001)
    counts = np.random.default_rng(1).poisson(-total * np.diff(edges**-2.0))
    return np.sqrt(edges[1:] * edges[:-1]), counts


@given(
    seed=st.integers(0, 10**6),
    rows=st.integers(3, 400),
    most=st.sampled_from([2, 10, 1000]),
    digits=st.integers(0, 3),
    low=st.sampled_from([-np.inf, 0]),
    high=st.sampled_from([np.inf, 3]),
)
def test_a_table_is_fitted_as_its_values_are(seed, rows, most, digits, low, high):
    x = np.clip(np.round(Student(2).sample(rows, rng=seed), digits), low, high)
    counts = np.random.default_rng(seed).integers(0, most + 1, rows)
    try:
        whole = ev.fit(np.sort(np.repeat(x, counts)))
    except ValueError:
        with pytest.raises(ValueError):
            ev.fit(x, counts=counts)
    else:
        assert_same(ev.fit(x, counts=counts), whole)


@pytest.mark.parametrize("select", RULES)
def test_every_rule_takes_a_small_table(select):
    x = np.round(Pareto(0.5).sample(3000, rng=1), 2)
    values, counts = np.unique(x, return_counts=True)
    options = {"select": select, "rng": 1, "resamples": 20 if select == "bootstrap" else None}
    table, whole = ev.fit(values, counts=counts, **options), ev.fit(np.sort(x), **options)
    assert_same(table, whole)
    assert table.summary() == whole.summary()


@pytest.mark.parametrize("shift", [0, -1000])
def test_a_table_too_large_to_write_out_has_the_same_answers_and_figure(shift):
    x, counts = binned_pareto(1.1e6)
    table, whole = ev.fit(x + shift, counts=counts), ev.fit(np.repeat(x + shift, counts))
    assert_same(table, whole)
    assert "left out" in table.summary()
    figures = (fit.plot(pyplot=False).axes for fit in (table, whole))
    for ours, theirs in zip(*figures, strict=True):
        np.testing.assert_allclose(ours.lines[0].get_xydata(), theirs.lines[0].get_xydata(), 1e-8)
    with pytest.raises(ValueError, match=r"1,000,000.*select='auto'"):
        ev.fit(x, counts=counts, select="plugin")


@pytest.mark.parametrize("total", [1e9, 1e12])
def test_a_huge_table_needs_little_memory(total):
    x, counts = binned_pareto(total)
    ev.fit(VALUES, counts=COUNTS).plot(pyplot=False)  # the imports are not to be counted
    tracemalloc.start()
    try:
        fit = ev.fit(x, counts=counts)
        summary = fit.summary(PROBS)
        fit.plot(pyplot=False).savefig(io.BytesIO())
        stored = pickle.dumps(fit)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 50e6
    assert len(stored) < 2e6
    assert pickle.loads(stored).summary(PROBS) == summary
    assert fit.n == counts.sum()
    assert fit.xi == pytest.approx(0.5, abs=0.01)
    assert fit.value_at_risk(1e-6) == pytest.approx(1000, rel=0.02)
    assert fit.expected_shortfall(0.01) == pytest.approx(20, rel=0.01)


def test_the_ways_to_hold_a_table():
    tally = pd.Series(ZIPF, name="size").value_counts()
    frame = tally.reset_index().sample(frac=1, random_state=1)
    expected = ev.fit(np.sort(ZIPF))
    for x, counts in [
        (tally.index, tally),
        (pd.Series(tally.index), tally),
        (frame["size"], frame["count"].astype("Int64")),
        (frame[["size"]], frame[["count"]]),
        (VALUES.tolist(), (COUNTS * 1.0).tolist()),
        (VALUES, pd.Series(COUNTS, dtype="uint16")),
        (np.r_[VALUES, np.inf, np.nan], np.r_[COUNTS, 0, 0]),
    ]:
        assert_same(ev.fit(x, counts=counts), expected)
    assert ev.fit(tally.index, counts=tally).name == "size"


def test_missing_values_go_with_their_counts():
    with pytest.warns(ev.MissingValueWarning, match="dropped 70 missing .* of 5070 values"):
        fit = ev.fit(np.r_[np.nan, VALUES], counts=np.r_[70, COUNTS])
    assert_same(fit, ev.fit(np.sort(ZIPF)))


def test_the_rows_of_a_table_are_no_time_order():
    walk = np.random.default_rng(1).normal(size=2000).cumsum()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        ev.fit(walk, counts=np.ones(2000))
    assert not {each.category for each in caught} & {ev.ClusteringWarning, ev.InputWarning}


@pytest.mark.parametrize(
    ("counts", "cause"),
    [
        (-COUNTS, "negative"),
        (COUNTS / COUNTS.sum(), "weights"),
        ([None, *COUNTS[1:]], "missing"),
        ([np.inf, *COUNTS[1:]], "infinite"),
        (COUNTS > 0, "bool"),
        ([True, *COUNTS[1:]], "bool"),
        (COUNTS.astype(str), "text"),
        ("n", r"frame\['n'\]"),
        (COUNTS[1:], "one count for each"),
        (3, "one count for each"),
        (np.c_[COUNTS, COUNTS], "one column"),
        (0 * COUNTS, "all the counts are 0"),
        (np.full(len(COUNTS), 2**62), "too large"),
        (np.full(len(COUNTS), 1e308), "too large"),
        (pd.Series(COUNTS, VALUES)[::-1], "another order"),
    ],
)
def test_bad_counts(counts, cause):
    with pytest.raises(ValueError, match=cause):
        ev.fit(VALUES, counts=counts)


def test_counts_that_cannot_be_paired():
    with pytest.raises(ValueError, match="different indexes"):
        ev.fit(pd.Series(VALUES), counts=pd.Series(COUNTS)[::-1])
    rows = pd.Series(np.random.default_rng(1).permutation(len(COUNTS)))
    with pytest.raises(ValueError, match="different indexes"):  # the values look like row labels
        ev.fit(rows.sort_values(), counts=pd.Series(COUNTS))
    with pytest.raises(ValueError, match="Sample"):
        ev.fit(ev.Sample(VALUES), counts=COUNTS)


def test_a_tally_of_real_numbers_gets_a_pointer():
    x = pd.Series(Pareto(0.5).sample(5000, rng=1).round(1))
    table = x.value_counts()
    with pytest.warns(ev.InputWarning, match=r"fit\(x.index, counts=x\)"):
        ev.fit(table)
    assert ev.fit(table.index, counts=table).xi == pytest.approx(ev.fit(x).xi)
    for meant in (x.rename("count"), x.astype(str).value_counts()):
        assert "value_counts" not in " ".join(ev.fit(meant).warnings)
