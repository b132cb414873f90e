"""Say why an estimate that the user asked for is NaN or infinite.

A formula returns only numbers, and may be nested in others, as ML is in a VaR. So a solver that
knows a reason leaves it with the outermost call, which alone may warn.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtcore._checks import EvtWarning, Floats, Ints, warn
from evtcore.sample import Sample, Tail, as_levels

FEW = 50  # up to this k, a likelihood often has no maximum, even on a Pareto tail
TIED = "too few distinct values"
OUT_OF_RANGE = "the estimator is not defined at this k"
WAYS_OUT = {
    TIED: "take a larger k",
    "no interior maximum": (
        "the likelihood has none if the excesses are few or tied, or end abruptly as at a cap; "
        "try another k, from those that gp_fit solves, or use fit"
    ),
    "weights overflow": "check second_order, or take a smaller k",
    "no finite beta": "ties cause that; try another k",
    "minimum at the end of the rho range": "try a larger k, or another method",
    "no uncensored value": "take a larger k",
    "fewer than two values above the threshold": "take a larger k",
    "the formula has no finite value": "try another k, or other options",
    OUT_OF_RANGE: "its docstring gives the range of k",
    "the two largest values are equal": "it takes the logarithm of their gap; try moment",
    "two of its three order statistics are equal": "try another k, or pwm",
    "no positive root": "the log-excesses do not thin out towards the top; try another k",
}
Reasons = dict[int, str]  # by k
_reasons: ContextVar[Reasons | None] = ContextVar("reasons", default=None)


@contextmanager
def collecting() -> Iterator[Reasons | None]:
    """Collect the solvers' reasons, and keep the estimators called within from warning.

    It yields None if it is itself within such a block.
    """
    if _reasons.get() is not None:
        yield None
        return
    reasons: Reasons = {}
    token = _reasons.set(reasons)
    try:
        yield reasons
    finally:
        _reasons.reset(token)


def record(tail: Tail, ks: Ints, codes: Ints, names: Sequence[str]) -> None:
    """Leave the reasons of a single sample; ``codes`` index ``names``, and 0 means solved."""
    if not tail.is_batch and (reasons := _reasons.get()) is not None:
        failed = codes > 0
        for each, code in zip(ks[failed].tolist(), codes[failed], strict=True):
            reasons[each] = names[code]


def defined(
    tail: Tail, path: Floats, k: ArrayLike | None, cause: str, first: int = 1, spare: int = 0
) -> Floats:
    """A fresh path at the given ``k``, with NaN and a reason for what is not finite.

    The estimator starts at k = ``first``, and needs ``spare`` values below the threshold.
    Within that range, it fails only for the one ``cause``. Gaps in a whole path draw no warning.
    """
    path[..., : first - 1] = np.nan
    path[np.isinf(path)] = np.nan
    path = tail.select(tail.masked(path), k)
    lacking = np.isnan(path)
    if not tail.is_batch and (k is not None or lacking.all()):
        ks = tail.levels(k)[lacking]
        outside = (ks < first) | (ks >= tail.width - spare)
        record(tail, ks, 1 + outside, ("", cause, OUT_OF_RANGE))
    return path


def _listed(ks: Ints) -> str:
    more = f" and {len(ks) - 3} more, up to {ks.max()}" if len(ks) > 3 else ""
    return f"k={', '.join(map(str, ks[:3]))}{more}"


def explain(name: str, x: Sample, path: Floats, asked: Ints | None, reasons: Reasons) -> None:
    """Warn of each k ``asked`` for that has no value.

    A whole path lacks some by design. It warns if it has none, or a solver failed beyond FEW.
    """
    path = np.atleast_1d(np.asarray(path, dtype=np.float64))
    lacking = ~np.isfinite(path)
    if not lacking.any():
        return
    ks = np.flatnonzero(lacking) + 1 if asked is None else asked[lacking]
    if asked is None and not lacking.all() and not any(k > FEW and k in reasons for k in ks):
        return
    tied = x.values[np.minimum(ks, x.n) - 1] == x.values[0]
    causes = np.array(
        [
            reasons.get(each, TIED if is_tied else "the formula has no finite value")
            for each, is_tied in zip(ks.tolist(), tied, strict=True)
        ]
    )
    parts = [
        f"At {_listed(ks[causes == cause])}: {cause} ({WAYS_OUT[cause]})"
        for cause in dict.fromkeys(causes)
    ]
    occurring = {"NaN": np.isnan(path).any(), "infinite": np.isinf(path).any()}
    kinds = " or ".join(kind for kind, occurs in occurring.items() if occurs)
    head = f"{name} is {kinds} at {len(ks)} of {len(path)} value(s) of k"
    warn(". ".join([head, *parts]), EvtWarning)


def as_explained_path(name: str, path: Floats, k: ArrayLike | None, cause: str) -> pd.Series:
    """The Series of an estimator that needs more than a ``Sample``, and has one cause for NaN."""
    ks = pd.RangeIndex(1, len(path) + 1) if k is None else pd.Index(as_levels(k))
    lacking = ks.to_numpy()[np.isnan(path)]
    if _reasons.get() is None and len(lacking) >= (len(path) if k is None else 1):
        warn(
            f"{name} is NaN at {len(lacking)} of {len(path)} value(s) of k. "
            f"At {_listed(lacking)}: {cause} ({WAYS_OUT[cause]})",
            EvtWarning,
        )
    return pd.Series(path, ks.rename("k"), name=name)
