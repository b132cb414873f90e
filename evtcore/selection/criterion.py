"""What the rules share that read Hill's estimator where a criterion is least."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from evtcore._checks import Floats
from evtcore._messages import option
from evtcore.estimators._progress import PATIENCE
from evtcore.estimators.moments import hill_path
from evtcore.sample import Tail

T = TypeVar("T")
FEWEST = 20  # values: mindist then has two ks to choose from, and bab cannot choose 0
TIE = 1 + 1e-12  # a ratio of criteria up to this is rounding error
FINALISTS = 16
QUICK = 100_000  # values: with no more, every rule is done within a few seconds


def curve(values: Floats, first: int, name: str, index: str = "k") -> pd.Series:
    """A criterion at consecutive values of k."""
    return pd.Series(values, pd.RangeIndex(first, first + len(values), name=index), name=name)


def least(criterion: pd.Series) -> int:
    """The k of the least value; the smallest, if several tie up to rounding."""
    values = criterion.to_numpy()
    return int(criterion.index[np.argmax(values <= values.min() * TIE)])


def settle(criterion: pd.Series, exact: Callable[[int], float]) -> int:
    """:func:`least`, for a curve from sums that cancel: the definition judges its lowest points."""
    finalists = criterion.nsmallest(FINALISTS).index.sort_values()
    return least(pd.Series([exact(k) for k in finalists], finalists))


def shown(steps: Sequence[T], tail: Tail, rule: str) -> Iterable[T]:
    """The steps, with a progress bar if they take long."""
    if tail.width <= QUICK:
        return steps
    from tqdm import tqdm

    form = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}"
    bar: Iterable[T] = tqdm(steps, rule, delay=PATIENCE, leave=False, bar_format=form)
    return bar


def require_spread(tail: Tail, count: int, rule: str) -> None:
    """Refuse a tail whose ``count`` largest values tie, if that makes an estimate of 0 the best."""
    if tail.logs[count - 1] == 0:
        raise ValueError(
            f"the {np.count_nonzero(tail.logs == 0)} largest values are tied, so "
            f"{option('select', rule)} would fit only those, and find an index of 0; try "
            f"{option('select', 'auto')}"
        )


def hill_at(tail: Tail, k: int, rule: str) -> dict[str, Any]:
    """The fields of a ``Choice`` of Hill's estimator at k."""
    require_spread(tail, k + 1, rule)
    return {"xi": float(hill_path(tail)[k - 1]), "k": k, "q": tail.q, "size": tail.width}
