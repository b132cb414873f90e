"""Speed against peers. Each ratio comes from calls that take turns in one process."""

import contextlib
import io
import multiprocessing
import tracemalloc
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from common import best_times, record
from scipy.stats import genpareto
from tailestim import HillEstimator

import evtcore as ev
from evtcore.estimators.interface import Estimator
from evtcore.papers import port_mop_evi

BURR = ev.models.Burr(0.5, -1)


def hill() -> None:
    small, large = (BURR.sample(n, rng=1) for n in (10**6, 10**7))
    peer, ours, tenfold = best_times(
        lambda: HillEstimator(bootstrap=False).fit(small),
        lambda: ev.hill(small),
        lambda: ev.hill(large),
        repeats=15,
    )
    record("Hill path at n = 1e6, against tailestim", peer / ours, "times as fast")
    record("Hill path, n = 1e7 against 1e6", tenfold / ours, "times the time")
    peaks = []
    for x in (small, large):
        tracemalloc.start()
        ev.hill(x)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    record("Hill path's memory, n = 1e7 against 1e6", peaks[1] / peaks[0], "times the memory")


def rivals() -> None:
    x = BURR.sample(10**5, rng=1)
    summed: list[Estimator] = [ev.generalized_hill, ev.pickands, ev.mixed_moment, ev.pwm]
    summed += [ev.trimmed_hill, ev.kernel, partial(ev.kernel, kernel="triweight")]
    rows: list[tuple[str, list[Estimator]]] = [
        ("Slowest of the rival paths that running sums give", summed),
        ("Truncated Hill path", [ev.truncated_hill]),
        ("Extended Pareto path", [ev.epd]),
    ]
    for what, estimators in rows:
        pairs = [
            best_times(partial(ev.hill, x), partial(each, x), repeats=15) for each in estimators
        ]
        ratio = max(ours / floor for floor, ours in pairs)
        record(f"{what}, n = 1e5, against Hill's", ratio, "times the time")


def simulation() -> None:
    study = next(each for each in port_mop_evi.experiments() if each.n == 1000)
    rng = np.random.default_rng(1)

    def draw_and_sort() -> None:
        for _ in range(100):
            ((rng.standard_exponential((100, 1000)) ** -0.25 - 1) / 0.25).sort(axis=1)

    ten = study.variants["main"].estimators
    run = partial(ev.simulate, study.model, 1000, ten, runs=5000, seed=1)
    floor, ours = best_times(draw_and_sort, lambda: run(replicates=2))
    record(
        "Ten estimators at every k, EV(0.25), n = 1000, against only drawing and sorting",
        ours / floor,
        "times the time",
    )
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        one, two = best_times(
            lambda: run(replicates=20), lambda: run(replicates=20, executor=pool), repeats=3
        )
    record("That study, two workers against one", one / two, "times as fast")
    student = ev.models.Student(4)
    peer, ours = best_times(
        lambda: [rng.standard_t(4, 10**5) for _ in range(20)],
        lambda: [student.sample(10**5, rng=rng) for _ in range(20)],
    )
    record("Student(4) draws, against NumPy's standard_t", peer / ours, "times as fast")


def likelihoods() -> None:
    long = ev.models.Burr(0.5, -1).sample(10_000, rng=1)
    record("ML path at n = 10,000", best_times(lambda: ev.port_ml(long), repeats=2)[0], "s")
    x = np.sort(BURR.sample(1000, rng=1))[::-1]
    ev.port_ml(x)
    peer, ours = best_times(
        lambda: [genpareto.fit(x[:k] - x[k], floc=0) for k in range(2, 1000)],
        lambda: ev.port_ml(x),
        repeats=2,
    )
    record(
        "ML path at n = 1000, against a loop over SciPy's genpareto.fit",
        peer / ours,
        "times as fast",
    )
    record("Feuerverger-Hall path at n = 1000", best_times(lambda: ev.rho(x, method="fh"))[0], "s")


def selection() -> None:
    x = BURR.sample(5000, rng=1)
    with contextlib.redirect_stdout(io.StringIO()):
        peer, ours = best_times(
            lambda: HillEstimator(r_bootstrap=500, base_seed=1).fit(x),
            lambda: ev.fit(x, select="bootstrap", estimator="hill", q=None, resamples=500, rng=1),
        )
    record(
        "Double bootstrap for Hill, n = 5000, 500 resamples, against tailestim",
        peer / ours,
        "times as fast",
    )
    for select in ("mindist", "samsee", "bab"):
        (seconds,) = best_times(partial(ev.fit, x, select=select))
        record(f"The fit by {select} at n = 5000", seconds, "s")
    record("The default fit at n = 2000", best_times(lambda: ev.fit(x[:2000]))[0], "s")
    large = BURR.sample(10**7, rng=1)
    floor, ours = best_times(lambda: np.sort(large), lambda: ev.fit(large))
    record("The default fit at n = 1e7, against a sort", ours / floor, "times the time")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for benchmark in (hill, rivals, simulation, likelihoods, selection):
        benchmark()
