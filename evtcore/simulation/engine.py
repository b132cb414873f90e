"""Split a study into seeded tasks, run them anywhere, and add them up in a fixed order."""

import dataclasses
import functools
import math
from collections import deque
from collections.abc import Generator, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future
from contextlib import closing

import cloudpickle
import numpy as np
from numpy.typing import ArrayLike

from evtcore._checks import Floats, Ints, choice, integer, real, var_probability
from evtcore.estimators.interface import Estimator, accepts, batch_form, bound
from evtcore.estimators.quantiles import value_at_risk
from evtcore.models import Model
from evtcore.sample import MIN_SIZE, as_levels
from evtcore.simulation.study import Study
from evtcore.simulation.worker import Job, run_task

RUNS_PER_TASK = 1250
MAX_PENDING = 96  # bounds the memory held by results that wait for their turn
Task = tuple[int, int, int]


def _prepare(
    name: str, estimator: Estimator, n: int, prob: float | None, k: Ints | None
) -> tuple[Estimator, Ints]:
    """Bind the probability and k; return the k that each column stands for."""
    if not callable(estimator):
        raise ValueError(f"the estimator {name!r} is not a function: {estimator!r}")
    own = bound(estimator, "k")
    ks = k if own is None else as_levels(own)
    if ks is not None and ks.max() >= n:
        raise ValueError(f"k={ks.max()} is out of range: it must be below n={n}")
    if accepts(estimator, "prob"):
        if prob is None:
            raise ValueError(f"{name!r} estimates a VaR; pass target='var'")
        if bound(estimator, "prob") not in (None, prob):
            raise ValueError(f"{name!r} fixes another prob than the study's prob={prob}")
        estimator = functools.partial(estimator, prob=prob)
    elif prob is not None:
        if own is not None and batch_form(estimator):
            estimator = functools.partial(estimator, k=None)
        elif own is not None:
            raise ValueError(f"give k to simulate, not to {name!r}")
        estimator = functools.partial(value_at_risk, prob=prob, estimator=estimator)
    if ks is None or batch_form(estimator) is None:
        return estimator, np.arange(1, n)
    return functools.partial(estimator, k=ks), ks


@dataclasses.dataclass(frozen=True)
class Plan:
    """Replicates that are yet to run, under the settings of a study."""

    study: Study
    which: Sequence[int]
    job: Job
    columns: dict[str, Ints]  # the k that each column of an estimator's totals stands for
    wanted: Ints | None

    @classmethod
    def of(
        cls,
        study: Study,
        estimators: Mapping[str, Estimator],
        which: Sequence[int],
        k: ArrayLike | None,
    ) -> "Plan":
        wanted = None if k is None else np.unique(as_levels(k))
        bound_to_ks, columns = {}, {}
        for name, each in estimators.items():
            bound_to_ks[name], columns[name] = _prepare(name, each, study.n, study.prob, wanted)
        job = Job(study.model, study.n, bound_to_ks, study.truth, study.seed)
        return cls(study, which, job, columns, wanted)

    def tasks(self) -> Iterator[Task]:
        for replicate in self.which:
            for part, done in enumerate(range(0, self.study.runs, RUNS_PER_TASK)):
                yield replicate, part, min(RUNS_PER_TASK, self.study.runs - done)

    def finished(self, totals: Floats) -> Study:
        """The study with these totals, at each k that has an estimate."""
        by_name = {}
        for j, (name, ks) in enumerate(self.columns.items()):
            keep = totals[:, j, 0, : len(ks)].any(axis=0)
            if self.wanted is not None and batch_form(self.job.estimators[name]) is None:
                keep &= np.isin(ks, self.wanted)
            by_name[name] = ks[keep], totals[:, j, :, : len(ks)][..., keep]
        return dataclasses.replace(self.study, replicates=len(self.which), _totals=by_name)


def as_model(model: object) -> Model:
    """Refuse what is not a law."""
    if not isinstance(model, Model):
        raise ValueError(
            "model must come from evtcore.models, as EV(0.25) and from_scipy(law, xi=0.25) do; "
            f"got {model!r}"
        )
    return model


def fixed_seed(seed: int | None) -> int:
    """The seed that was given, or a new one."""
    if seed is None:
        return int(np.random.default_rng().integers(2**63))
    return integer("seed", seed, 0)


def planned(
    model: Model,
    n: int,
    estimators: Mapping[str, Estimator],
    *,
    runs: int,
    replicates: int,
    seed: int,
    target: str,
    prob: float | None,
    k: ArrayLike | None,
    reference: str | None,
    min_share: float,
) -> Plan:
    """Check the arguments of :func:`simulate`, and run nothing."""
    model = as_model(model)
    if not isinstance(estimators, Mapping) or not estimators:
        raise ValueError("estimators must map at least one name to a function, as {'H': hill}")
    n, runs = integer("n", n, MIN_SIZE), integer("runs", runs, 1)
    replicates = integer("replicates", replicates, 1)
    choice("target", target, ("xi", "var", "rho"))
    if reference is not None:
        choice("reference", reference, estimators)
    if not 0 < real("min_share", min_share) <= 1:
        raise ValueError(f"min_share must be above 0 and at most 1, got {min_share}")
    if target == "var":
        prob = 1 / n if prob is None else var_probability(prob)
        truth = float(model.isf(prob))
    elif prob is not None:
        raise ValueError("prob belongs to a VaR; pass target='var' too")
    else:
        truth = getattr(model, target)
        if math.isnan(truth):
            raise ValueError(f"the true rho of {model!r} is unknown; give rho= to from_scipy")
    if truth == 0 or not math.isfinite(truth):
        raise ValueError(f"the true {target} of {model!r} is {truth}: it cannot be a target")

    empty = Study(
        model=model,
        n=n,
        runs=runs,
        replicates=0,
        seed=seed,
        target=target,
        prob=prob,
        truth=truth,
        reference=next(iter(estimators)) if reference is None else reference,
        min_share=min_share,
        _totals={},
    )
    return Plan.of(empty, estimators, range(replicates), k)


def _results(plans: Sequence[Plan], executor: Executor | None) -> Generator[Floats, None, None]:
    """Yield each task's totals, in the order of the plans and of their tasks."""
    if executor is None:
        yield from (run_task(plan.job, *task) for plan in plans for task in plan.tasks())
        return
    pending: deque[Future[Floats]] = deque()
    try:
        for plan in plans:
            # Unlike pickle, it can carry lambdas and notebook functions.
            payload = cloudpickle.dumps(plan.job)
            for task in plan.tasks():
                pending.append(executor.submit(run_task, payload, *task))
                if len(pending) == MAX_PENDING:
                    yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


def run_plans(
    plans: Sequence[Plan], executor: Executor | None, progress: bool | None
) -> list[Study]:
    """Run them under one progress bar. The workers do not wait between one and the next."""
    from tqdm import tqdm

    studies = []
    total = sum(plan.study.runs * len(plan.which) for plan in plans)
    hidden = None if progress is None else not progress
    with (
        tqdm(total=total, unit="run", disable=hidden, leave=False) as bar,
        closing(_results(plans, executor)) as results,
    ):
        for plan in plans:
            bar.set_description(f"{plan.study.model!r}, n={plan.study.n}")
            totals = np.zeros((len(plan.which), len(plan.columns), 3, plan.study.n - 1))
            for replicate, _, runs in plan.tasks():
                result = next(results)
                with np.errstate(invalid="ignore", over="ignore"):  # an estimate may be infinite
                    totals[plan.which.index(replicate)] += result
                bar.update(runs)
            studies.append(plan.finished(totals))
    return studies


def run_replicates(
    study: Study,
    estimators: Mapping[str, Estimator],
    which: Sequence[int],
    k: ArrayLike | None,
    executor: Executor | None,
    progress: bool | None,
) -> Study:
    """Run these replicates under the settings of a study, and return them alone."""
    return run_plans([Plan.of(study, estimators, which, k)], executor, progress)[0]


def simulate(
    model: Model,
    n: int,
    estimators: Mapping[str, Estimator],
    *,
    runs: int = 1000,
    replicates: int = 10,
    seed: int | None = None,
    target: str = "xi",
    prob: float | None = None,
    k: ArrayLike | None = None,
    reference: str | None = None,
    min_share: float = 1.0,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Study:
    """Measure estimators on ``replicates`` independent sets of ``runs`` samples of size n.

    Parameters
    ----------
    model : Model
        One of :mod:`evtcore.models`, or your own law through :func:`evtcore.models.from_scipy`.
    n : int
        The size of each sample, at least 3.
    estimators : mapping from name to function
        The library's estimators and their partials run on whole blocks of samples, as do yours
        under :func:`path_estimator`. Any other function gets one sample at a time, in random order,
        and returns a Series indexed by k or an array that starts at k = 1. One that chooses its own
        k returns ``pd.Series([xi], index=[k])``. One number is filed under k = 1, and cannot be
        turned into a VaR.
    runs : int, default 1000
        The number of samples in each replicate.
    replicates : int, default 10
        How often the whole experiment is repeated. The half-widths come from the spread between
        replicates, and so need two.
    seed : int, optional
        It alone fixes the result, whatever the executor. If omitted, one is drawn and recorded.
    target : {"xi", "var", "rho"}, default "xi"
        For "var" the estimates are divided by the true VaR. A function with a parameter ``prob``
        is then taken to estimate the VaR, and any other is put into :func:`value_at_risk`.
    prob : float, optional
        Exceedance probability of the VaR; 1/n by default.
    k : sequence of int, optional
        The numbers of top order statistics to study; all by default.
    reference : str, optional
        The estimator against which REFF is measured; the first by default.
    min_share : float, default 1
        A k can be optimal only if at least this share of a replicate's runs has an estimate there.
        Runs without one are left out of the mean and RMSE at that k.
    executor : concurrent.futures.Executor, optional
        A process pool, or Dask's ``client.get_executor(pure=False)``; by default this process.
    progress : bool, optional
        By default a bar is shown on a terminal, and so not in notebook output.

    Returns
    -------
    Study
        Each estimator's mean and RMSE at every k, and at its best k.

    See Also
    --------
    compare : The same for several laws and sizes, with the papers' tables.

    Examples
    --------
    >>> import evtcore as ev
    >>> study = ev.simulate(ev.models.Pareto(0.5), 101, {"H": ev.hill}, runs=2000, seed=1)
    >>> float(study.paths.loc[("H", 100), "rmse"].round(2))  # exactly xi / sqrt(k)
    0.05
    """
    plan = planned(
        model,
        n,
        estimators,
        runs=runs,
        replicates=replicates,
        seed=fixed_seed(seed),
        target=target,
        prob=prob,
        k=k,
        reference=reference,
        min_share=min_share,
    )
    return run_plans([plan], executor, progress)[0]
