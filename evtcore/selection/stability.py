"""The six-step choice of (q, k) by the stability of the path: Section 5 of Gomes et al. (n.d.)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from evtcore._checks import Floats
from evtcore._docstrings import shared
from evtcore._observed.base import Observed
from evtcore._tails.base import FittedTail
from evtcore.estimators.reduced_bias import corrected_hill
from evtcore.estimators.second_order import SecondOrder, second_order
from evtcore.sample import Sample
from evtcore.selection.choice import Choice, positive_estimate
from evtcore.selection.options import Options

Q_GRID = (None, 0.1, 0.2, 0.3, 0.4)
ETA = -1.2


@dataclass(frozen=True, kw_only=True, eq=False)
@shared
class Stability(Choice):
    """The outcome of ``select="stability"``, with the result of each step.

    Attributes
    ----------
    $choice
    second_order, paths : dict
        Steps 1 and 2: (rho, beta) and the corrected Hill path of each q that the data allow.
    decimals : int
        Step 3: the number of decimals at which the paths are compared.
    runs : pandas.DataFrame
        Step 4: for each q, its longest stretch of equal rounded estimates.
    mode : float
        Step 5: the commonest estimate in the winning stretch, with one more decimal.
    mode_count : int
        How often it occurs there.

    References
    ----------
    $[port-mvrb]

    Examples
    --------
    >>> import evtcore as ev
    >>> x = ev.models.Frechet(0.5).sample(1000, rng=1)
    >>> details = ev.fit(x, select="stability").details
    >>> details.q, details.k, details.decimals
    (None, 836, 1)
    """

    second_order: dict[float | None, SecondOrder]
    paths: dict[float | None, pd.Series]
    decimals: int
    runs: pd.DataFrame
    mode: float
    mode_count: int

    def tail(self, data: Observed, inflation: float) -> FittedTail:
        """Keep the published interval, which ignores clustering.

        :meta private:
        """
        return super().tail(data, inflation=1.0)


def longest_run(values: Floats) -> tuple[int, int]:
    """The first and last k of the longest stretch of equal values; the earliest of a tie."""
    edges = np.flatnonzero(np.r_[True, values[1:] != values[:-1], True])
    j = np.diff(edges).argmax()
    return int(edges[j]) + 1, int(edges[j + 1])


def stability(x: Sample, qs: tuple[float | None, ...] = Q_GRID) -> Stability:
    """Apply the rule. Step 3 starts at one decimal, which the paper's own results need."""
    parameters, paths, failures = {}, {}, []
    for q in qs:
        try:
            parameters[q] = second_order(x, q=q, beta_method="excesses", eta=ETA)
        except ValueError as error:
            failures.append(error)
        else:
            paths[q] = corrected_hill(x, q=q, second_order=parameters[q])
    if not paths:
        raise failures[0]
    varied = (j for j in range(1, 16) if any(p.round(j).nunique() > 1 for p in paths.values()))
    decimals = next(varied, 15)
    rows = []
    for q, path in paths.items():
        first, last = longest_run(path.round(decimals).to_numpy())
        rows.append((q, first, last, last - first + 1, path.round(decimals)[first]))
    q, first, last, *_ = max(rows, key=lambda row: row[3])
    finer = paths[q].loc[first:last].round(decimals + 1)
    counts = finer.value_counts()
    k = int(finer.index[finer.map(counts) == counts.max()].max())
    return Stability(
        method="corrected Hill, (q, k) by path stability",
        xi=positive_estimate(paths[q].to_numpy(), k, "stability"),
        k=k,
        q=q,
        size=x.tail(q).width,
        second_order=parameters,
        paths=paths,
        decimals=decimals,
        runs=pd.DataFrame(rows, columns=["q", "k_first", "k_last", "length", "value"]),
        mode=float(finer[k]),
        mode_count=int(counts.max()),
    )


def choose(data: Observed, options: Options) -> Stability:
    """The rule, as ``fit`` calls it."""
    return stability(data.as_sample(), options.q_grid(Q_GRID))
