import multiprocessing
import os
import pickle
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import cloudpickle
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from scipy import stats

import evtcore as ev
from evtcore.models import EV, Pareto, Student

ESTIMATORS = {"H": ev.hill, "CH|0.1": partial(ev.corrected_hill, q=0.1)}
run = partial(ev.simulate, Student(4), 60, runs=1400, replicates=3, seed=7)


def test_hill_on_pareto_has_its_exact_moments():
    paths = ev.simulate(Pareto(0.5), 50, {"H": ev.hill}, runs=4000, seed=1).paths.loc["H"]
    assert paths["mean"].to_numpy() == pytest.approx(0.5, rel=0.02)
    assert paths["rmse"].to_numpy() == pytest.approx(0.5 / np.sqrt(paths.index), rel=0.03)


def test_the_tables_are_those_of_a_plain_loop():
    seen = []

    def watched(x):
        seen.append(x)
        return ev.mop(x, 1, q=0)

    estimators = {"H": partial(ev.hill, q=0), "own": watched}
    study = ev.simulate(EV(0.25), 30, estimators, runs=40, replicates=4, seed=1)
    best = {}
    for name, p in [("H", 0), ("own", 1)]:
        values = np.reshape([ev.mop(x, p, q=0) for x in seen], (4, 40, -1))
        rmse = np.sqrt(((values - 0.25) ** 2).mean(axis=1))
        best[name] = rmse.min(axis=1)
        assert study.paths.loc[name, "mean"].to_numpy() == pytest.approx(values.mean(axis=(0, 1)))
        assert study.optimal.k[name] == pytest.approx(rmse.argmin(axis=1).mean() + 1)
    reff = best["H"] / best["own"]
    assert study.optimal.reff["own"] == pytest.approx(reff.mean())
    assert study.optimal.reff_half_width["own"] == pytest.approx(
        stats.t.ppf(0.975, 3) * stats.sem(reff)
    )
    assert not (np.diff(seen[0]) <= 0).all()


def test_a_var_is_divided_by_the_true_one():
    def twice(x, prob):
        return [2 * stats.t.isf(prob, 4)]

    study = ev.simulate(Student(4), 50, {"own": twice}, runs=3, target="var", seed=1)
    assert study.optimal.loc["own", ["mean", "rmse"]].tolist() == pytest.approx([2, 1])


def test_only_levels_that_enough_runs_have_can_be_optimal():
    def sometimes(x):
        return [0.3, 0.25 if x[0] > 0 else np.nan]

    assert run({"own": sometimes}, runs=50).optimal.k["own"] == 1
    assert run({"own": sometimes}, runs=50, min_share=0.2).optimal.k["own"] == 2


def test_the_seed_alone_fixes_the_result():
    estimators = ESTIMATORS | {"lambda": lambda x: [x[0]]}
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        pooled = run(estimators, executor=pool)
    pd.testing.assert_frame_equal(pooled.paths, run(estimators).paths, check_exact=True)
    assert not run(ESTIMATORS, seed=8).paths.equals(run(ESTIMATORS).paths)


def test_dask_survives_a_lost_worker(tmp_path):
    marker, parent = tmp_path / "died", os.getpid()

    def fatal_once(x):
        if os.getpid() != parent and x[0] > 10 and not marker.exists():
            marker.touch()
            os._exit(1)
        return [x[0]]

    estimators = ESTIMATORS | {"own": fatal_once}
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        study = run(estimators, runs=5000, executor=client.get_executor(pure=False))
    assert marker.exists()
    pd.testing.assert_frame_equal(study.paths, run(estimators, runs=5000).paths, check_exact=True)


def test_memory_does_not_grow_with_the_runs():
    def peak(runs):
        tracemalloc.start()
        run(ESTIMATORS, runs=runs, replicates=1)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    run(ESTIMATORS, runs=1)
    assert peak(100_000) < 1.05 * peak(2500)


def test_the_bar_shows_only_when_asked_or_on_a_terminal(capsys):
    run(ESTIMATORS, runs=2)
    assert capsys.readouterr().err == ""
    run(ESTIMATORS, runs=2, progress=True)
    assert "Student(4), n=60" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"runs": 0}, "runs"),
        ({"target": "mean"}, "target"),
        ({"prob": 0.01}, "target='var'"),
        ({"k": [60]}, "out of range"),
        ({"reference": "X"}, "reference"),
    ],
)
def test_bad_settings(options, cause):
    with pytest.raises(ValueError, match=cause):
        run(ESTIMATORS, **options)


def test_a_function_that_mentions_the_package_can_be_sent_to_a_worker():
    def mine(x):
        return ev.hill(x)

    assert pickle.loads(cloudpickle.dumps(mine))([1, 2, 4]).equals(mine([1, 2, 4]))
