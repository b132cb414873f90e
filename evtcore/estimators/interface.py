"""What turns a formula on sorted samples into a public estimator."""

import functools
import inspect
import reprlib
from collections.abc import Callable
from numbers import Integral, Real
from typing import Any, Concatenate, ParamSpec, Protocol, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtcore._checks import EvtWarning, Floats, real, warn, warn_if_confidence
from evtcore.estimators._undefined import collecting, explain
from evtcore.sample import Sample, as_floats, as_levels, as_sample

P = ParamSpec("P")
Estimator = Callable[..., Any]
RECORD = 4  # so few values may be an estimate with its k and interval, and not a path


class PathEstimator(Protocol[P]):
    """A function from data to a Series indexed by k, with ``batch`` for many samples at once."""

    def __call__(self, x: ArrayLike | Sample, *args: P.args, **kwargs: P.kwargs) -> pd.Series: ...

    def batch(self, x: Sample, *args: P.args, **kwargs: P.kwargs) -> Floats: ...


def _record(name: str) -> str:
    return (
        f"{name} returned what looks like (xi, k), not a path over k; return the estimate alone, "
        "or a Series indexed by k, as pd.Series([xi], index=[k])"
    )


def _is_record(result: Any) -> bool:
    """Tell by its type an estimate with its k or interval, which would pass for a path."""
    if isinstance(result, tuple) and (len(result) in (2, 3) or hasattr(result, "_fields")):
        return True
    if not isinstance(result, tuple | list) or len(result) > RECORD:
        return False
    has_k = any(isinstance(item, Integral) and int(item) > 1 for item in result)
    return has_k and any(isinstance(item, float | np.floating) for item in result)


def _holds_a_k(path: Any) -> bool:
    """Tell whether a very short path has a column of whole numbers beside others that are not."""
    if isinstance(path, pd.Series) or not 2 <= np.shape(path)[-1] <= RECORD:
        return False
    rows = np.atleast_2d(np.asarray(path, dtype=np.float64))
    whole = (np.isfinite(rows) & (rows == np.floor(rows))).all(axis=0)
    return bool((whole & (rows > 1).any(axis=0)).any() and not whole.all())


def _check_shape(name: str, path: Any, x: Sample, k: ArrayLike | None) -> None:
    """Refuse a formula's result unless it has a row for each sample and a value for each k."""
    if _is_record(path):
        raise ValueError(_record(name))
    shape, rows = np.shape(path), x.values.shape[:-1]
    counts = range(1, x.n) if k is None else [len(as_levels(k))]
    if shape == rows == () and counts == [1]:  # one number for one k of one sample
        return
    if not shape or shape[:-1] != rows or shape[-1] not in counts:
        length = f"at most {x.n - 1}" if k is None else str(counts[0])
        raise ValueError(
            f"{name} returned the shape {shape}, not ({', '.join([*map(str, rows), length])}): "
            "one value for each k, along the last axis"
        )
    if k is None and x.n > 2 * RECORD and _holds_a_k(path):
        warn(_record(name), EvtWarning)


def path_estimator(formula: Callable[Concatenate[Sample, P], Floats]) -> PathEstimator[P]:
    """Make an estimator from a formula that works along the last axis of a :class:`Sample`.

    Parameters
    ----------
    formula : callable
        It takes a :class:`Sample`, then any arguments of its own and the keywords ``q`` and ``k``.
        It returns an array with one value for each k along the last axis.

    Returns
    -------
    callable
        The estimator. It accepts any 1-D data and returns a Series indexed by k. It warns, with the
        reason, where the estimate at a given ``k`` is NaN or infinite, and of a ``prob`` above a
        half. Its attribute ``batch`` does neither: it takes a ``Sample`` and returns an array, and
        is what :func:`simulate` calls.

    Examples
    --------
    >>> import evtcore as ev
    >>> @ev.path_estimator
    ... def log_range(x, *, q=None, k=None):
    ...     tail = x.tail(q)
    ...     return tail.select(tail.masked(-tail.logs[..., 1:]), k)
    >>> log_range([1, 2, 4, 8]).round(3).tolist()
    [0.693, 1.386, 2.079]
    """
    signature = inspect.signature(formula)

    @functools.wraps(formula)
    def batch(x: Sample, *args: Any, **kwargs: Any) -> Floats:
        if not isinstance(x, Sample):
            raise ValueError("batch takes a Sample; build one with Sample.batch(rows)")
        with np.errstate(all="ignore"), collecting():  # undefined estimates are NaN by design
            path = formula(x, *args, **kwargs)
        _check_shape(formula.__name__, path, x, kwargs.get("k"))
        return path

    @functools.wraps(formula)
    def estimator(x: ArrayLike | Sample, *args: Any, **kwargs: Any) -> pd.Series:
        sample, k = as_sample(x), kwargs.get("k")
        with collecting() as reasons:
            path = batch(sample, *args, **kwargs)
        asked = None if k is None else as_levels(k)
        if reasons is not None:  # the call is the user's own, not part of another or of a study
            if "prob" in signature.parameters:
                prob = signature.bind(x, *args, **kwargs).arguments.get("prob")
                if isinstance(prob, Real) and prob < 1:
                    warn_if_confidence(real("prob", prob))
            explain(formula.__name__, sample, path, asked, reasons)
        index = pd.RangeIndex(1, len(path) + 1) if asked is None else pd.Index(asked)
        # A Sample that the caller keeps may hold this very array in its cache.
        return pd.Series(path, index.rename("k"), name=formula.__name__, copy=isinstance(x, Sample))

    first, *rest = signature.parameters.values()
    public = signature.replace(
        parameters=[first.replace(annotation="ArrayLike | Sample"), *rest],
        return_annotation=pd.Series,
    )
    estimator.__dict__.update(batch=batch, formula=formula, __signature__=public)
    return cast(PathEstimator[P], estimator)


def batch_form(estimator: Estimator) -> Callable[..., Floats] | None:
    """Return the array form of a path estimator or of a partial of one; None for any other."""
    if isinstance(estimator, functools.partial):
        inner = None if estimator.args else batch_form(estimator.func)
        return functools.partial(inner, **estimator.keywords) if inner else None
    # functools.wraps copies attributes, so a user's wrapper of an estimator has `batch` too.
    formula = getattr(estimator, "formula", None)
    if formula is not None and getattr(estimator, "__wrapped__", None) is formula:
        return cast(PathEstimator[...], estimator).batch
    return None


def bound(estimator: Estimator, name: str) -> Any:
    """Return the keyword ``name`` that a partial has fixed, or None."""
    return estimator.keywords.get(name) if isinstance(estimator, functools.partial) else None


def accepts(estimator: Estimator, name: str) -> bool:
    """Tell whether the function has a parameter called ``name``."""
    while isinstance(estimator, functools.partial) and not estimator.args:
        estimator = estimator.func  # its parameters have the same names, and are quicker to read
    try:
        return name in inspect.signature(estimator).parameters
    except ValueError:  # some built-in functions have no signature
        return False


def as_path(result: Any, length: int) -> Floats:
    """Spread what a user's function returned over k from 1 to ``length``."""
    wanted = "an estimator must return a Series indexed by k, or a 1-D array from k=1"
    try:
        array = np.asanyarray(result)  # true and false are allowed: their mean is a share
        values = np.atleast_1d(as_floats(array + 0.0 if array.dtype == bool else array))
    except ValueError:
        raise ValueError(f"{wanted}; got {reprlib.repr(result)}") from None
    if _is_record(result):
        raise ValueError(_record("the estimator"))
    if result is None or values.ndim != 1 or values.size == 0:
        raise ValueError(f"{wanted}; got {type(result).__name__} of shape {array.shape}")
    ks = np.arange(1, values.size + 1)
    if isinstance(result, pd.Series):
        try:
            ks = as_levels(result.index)
        except ValueError:
            raise ValueError(f"{wanted}; its index is {reprlib.repr(list(result.index))}") from None
    elif _holds_a_k(values):
        if values.size == 2:
            raise ValueError(_record("the estimator"))
        warn(_record("the estimator"), EvtWarning)  # a rounded or clipped path can look so too
    if ks.max() > length:
        raise ValueError(f"the estimator returned k={ks.max()}; the last is {length}")
    path = np.full(length, np.nan)
    path[ks - 1] = values
    if not np.array_equal(path[ks - 1], values, equal_nan=True):
        raise ValueError(f"{wanted}; its index repeats a k, with different values")
    return path
