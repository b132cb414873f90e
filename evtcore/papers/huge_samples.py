"""Samples far too large to store, for checking limit theorems where they hold.

Examples
--------
>>> from evtcore.models import Pareto
>>> from evtcore.papers.huge_samples import ThinnedSamples
>>> samples = ThinnedSamples(Pareto(0.5), 1e15, [1e12], runs=10, rng=1)
>>> round(float(samples.moment(1e12).mean()), 4)  # Hill's estimator
0.5
"""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate, special

from evtcore._checks import Floats, integer, probability, real
from evtcore._docstrings import shared
from evtcore.models import Model, Seed

__all__ = ["ThinnedSamples"]

_HIGHEST = 1e24  # beyond this k, rounding errors rival the noise


def _whole(name: str, value: object) -> float:
    """A count, which may be written as a float because it is too large for an int64."""
    number = real(name, value)
    if number < 1 or not number.is_integer():
        raise ValueError(f"{name} must be a whole number of at least 1, got {value!r}")
    return number


def _gamma(shapes: Floats, runs: int, rng: np.random.Generator) -> Floats:
    """Gamma variables. NumPy loses accuracy at huge shapes, where the law is all but normal."""
    capped = shapes.clip(max=1e8)
    draws = rng.standard_gamma(capped, (runs, len(shapes)))
    return shapes + (draws - capped) * np.sqrt(shapes / capped)


def _pareto_moment(ranks: Floats, j: int) -> Floats:
    """The mean j-th power of a standard Pareto's log-excess at each rank, over the last rank."""
    gammas = [special.polygamma(r, ranks) for r in range(j)]
    cumulants = [(-1) ** r * (each[-1] - each) for r, each in enumerate(gammas)]
    moments = [np.ones(len(ranks))]
    for order in range(j):
        parts = [math.comb(order, r) * cumulants[r] * moments[order - r] for r in range(order + 1)]
        moments.append(np.sum(parts, axis=0))
    return moments[j]


@shared
class ThinnedSamples:
    """``runs`` samples of size ``n``, each known only at ranks in geometric progression.

    The values at those ranks have their joint law by Renyi's representation. A sum over all ranks
    is replaced by Simpson's rule, scaled so that its mean is exact for a Pareto law. The results
    therefore approximate those of whole samples, at a cost that grows only with ln k.

    Parameters
    ----------
    model : Model
        The law of the samples.
    n : float
        The size of each: a whole number, which may be written as 1e15.
    levels : iterable of float
        Every k that will be asked for, each at most 1e24.
    q : float, optional
        PORT quantile, 0 < q < 1: each sample's own q-quantile is subtracted. By default nothing is.
    runs : int, default 1000
        The number of samples.
    $rng
    density : int, default 25
        The ranks drawn for each factor of e. The rule's error falls like its fourth power. At 25,
        it can shift an estimate of rho by several millionths.

    References
    ----------
    Rényi (1953). On the theory of order statistics. *Acta Mathematica Academiae Scientiarum
    Hungaricae* 4, 191-231.

    Examples
    --------
    >>> import evtcore as ev
    >>> from evtcore.papers.huge_samples import ThinnedSamples
    >>> samples = ThinnedSamples(ev.models.Student(4), 1e15, [1e6, 1e8], runs=10, rng=1)
    >>> samples.moment(1e6).shape
    (10,)
    """

    def __init__(
        self,
        model: Model,
        n: float,
        levels: Iterable[float],
        *,
        q: float | None = None,
        runs: int = 1000,
        rng: Seed = None,
        density: int = 25,
    ) -> None:
        n, runs = _whole("n", n), integer("runs", runs, 1)
        density = integer("density", density, 1)
        ks = sorted({_whole("each k in levels", k) for k in levels})
        m = n if q is None else n - math.floor(n * probability("q", q)) - 1
        if not ks:
            raise ValueError("levels must hold at least one k")
        if ks[-1] >= m:
            raise ValueError(f"each k must be below the {m:g} values in use, got {ks[-1]:g}")
        if ks[-1] > _HIGHEST:
            raise ValueError(f"above k = {_HIGHEST:g} rounding hides the noise, got {ks[-1]:g}")

        # A rule for each stretch from one k to the next: one across them would magnify the noise.
        ranks, weights = np.ones(1), np.full(1, 0.5)
        self._weights: dict[float, Floats] = {}
        for low, k in pairwise([0.0, *ks]):
            count = 3 + int(density * math.log((k + 1) / (low + 1)))
            grid = np.unique(np.geomspace(low + 1, k + 1, count).round())
            rule = integrate.simpson(np.eye(len(grid)), x=grid)
            ranks = np.r_[ranks, grid[1:]]
            weights = self._weights[k] = np.r_[weights[:-1], weights[-1] + rule[0], rule[1:]]

        # The rank m + 1 is PORT's threshold. Without PORT it is n + 1, and the last gap is empty.
        gaps = np.diff(np.r_[0, ranks, m + 1, n + 1])
        sums = _gamma(gaps.clip(min=1), runs, np.random.default_rng(rng))
        sums = np.cumsum(sums * (gaps > 0), axis=1)
        values = model.isf(sums[:, :-2] / sums[:, -1:])
        self._threshold = np.zeros(runs) if q is None else model.isf(sums[:, -2] / sums[:, -1])
        values -= self._threshold[:, None]
        if not np.all(np.isfinite(values) & (values > 0)):
            raise ValueError(
                f"{model!r} gave values that are not positive and finite down to k = "
                f"{ks[-1]:g}; lower k or n, or pass q"
            )
        self._ranks, self._logs = ranks, np.log(values)
        self._n, self._xi = n, model.xi

    def _top(self, k: float) -> tuple[Floats, Floats]:
        """The ranks up to k + 1, and the logarithms of the values there."""
        if k not in self._weights:
            raise ValueError(f"k must be one of {list(self._weights)}, got {k!r}")
        size = len(self._weights[k])
        return self._ranks[:size], self._logs[:, :size]

    def _by_run(self, name: str, value: ArrayLike) -> Floats:
        values = np.asarray(value, dtype=np.float64)
        if values.shape not in {(), (len(self._logs),)} or not np.all(np.isfinite(values)):
            raise ValueError(f"{name} must be finite: one number, or one for each run")
        return values

    def _mean(self, k: float, j: int, power: Floats) -> Floats:
        """The mean j-th power of the log-excesses, weighted by (i/k)^power, over a Pareto's."""
        ranks, logs = self._top(k)
        weights = self._weights[k] * (ranks / k) ** power.reshape(-1, 1)
        total = np.sum((logs - logs[:, -1:]) ** j * weights, axis=1)
        return np.asarray(total / (weights @ _pareto_moment(ranks, j)))

    def moment(self, k: float, j: int = 1) -> Floats:
        """M_j, the mean j-th power of the k log-excesses, in each run; M_1 is Hill's estimator.

        Parameters
        ----------
        k : float
            One of the ``levels`` that the samples were drawn for.
        j : int, default 1
            The power, at least 1.

        Returns
        -------
        ndarray, shape (runs,)
            M_j of each sample.

        Examples
        --------
        >>> import evtcore as ev
        >>> from evtcore.papers.huge_samples import ThinnedSamples
        >>> samples = ThinnedSamples(ev.models.Pareto(0.5), 1e15, [1e12], runs=2, rng=1)
        >>> samples.moment(1e12, j=3).round(3).tolist()  # 3! xi^3
        [0.75, 0.75]
        """
        j = integer("j", j, 1)
        return math.factorial(j) * self._mean(k, j, np.zeros(1))

    def spacings(self, k: float, power: ArrayLike) -> Floats:
        """The mean of (i/k)^power V_i over the k scaled log-spacings V_i, in each run.

        The mean of the weights is taken to be its limit, 1 / (1 + power), which is off by order
        1/k.

        Parameters
        ----------
        k : float
            One of the ``levels`` that the samples were drawn for.
        power : float or array_like
            At least 0: one number, or one for each run.

        Returns
        -------
        ndarray, shape (runs,)
            The weighted mean of each sample.

        Examples
        --------
        >>> import evtcore as ev
        >>> from evtcore.papers.huge_samples import ThinnedSamples
        >>> samples = ThinnedSamples(ev.models.Pareto(0.5), 1e15, [1e12], runs=2, rng=1)
        >>> samples.spacings(1e12, power=1).round(3).tolist()  # xi / (1 + power)
        [0.25, 0.25]
        """
        powers = self._by_run("power", power)
        if np.any(powers < 0):
            raise ValueError("power must be at least 0: one number, or one for each run")
        return self._mean(k, 1, powers) / (1 + powers)

    def mop(self, k: float, p: ArrayLike) -> Floats:
        """The mean-of-order-p estimate of xi in each run.

        Parameters
        ----------
        k : float
            One of the ``levels`` that the samples were drawn for.
        p : float or array_like
            The order, not 0 and below 1/xi: one number, or one for each run. For the order 0, use
            :meth:`moment`.

        Returns
        -------
        ndarray, shape (runs,)
            H_p(k) of each sample.

        Examples
        --------
        >>> import evtcore as ev
        >>> from evtcore.papers.huge_samples import ThinnedSamples
        >>> samples = ThinnedSamples(ev.models.Pareto(0.5), 1e15, [1e12], runs=2, rng=1)
        >>> samples.mop(1e12, p=0.4).round(3).tolist()
        [0.5, 0.5]
        """
        (ranks, logs), orders = self._top(k), self._by_run("p", p).reshape(-1, 1)
        f = orders * self._xi
        if np.any((f == 0) | (f >= 1)):
            raise ValueError(f"p must be below 1/xi = {1 / self._xi:g}, and not 0")
        # For a Pareto law, the mean of X_(i)^p is proportional to Gamma(i - f) / Gamma(i).
        pareto = special.poch(ranks, -f)
        due = (pareto / pareto[:, -1:] - 1) @ self._weights[k]
        total = np.expm1(orders * (logs - logs[:, -1:])) @ self._weights[k]
        excess = total / due * (f / (1 - f)).ravel()  # the mean power, less 1
        return np.asarray(excess / (1 + excess) / orders.ravel())

    def value_at_risk(self, k: float, prob: float, xi: ArrayLike) -> Floats:
        """Weissman's estimate in each run, from the anchor X_(k+1); under PORT, its PORT version.

        Parameters
        ----------
        k : float
            One of the ``levels`` that the samples were drawn for.
        prob : float
            The exceedance probability.
        xi : float or array_like
            The estimate of the index: one number, or one for each run.

        Returns
        -------
        ndarray, shape (runs,)
            The VaR of each sample.

        Examples
        --------
        >>> import evtcore as ev
        >>> from evtcore.papers.huge_samples import ThinnedSamples
        >>> samples = ThinnedSamples(ev.models.Pareto(0.5), 1e15, [1e12], runs=2, rng=1)
        >>> samples.value_at_risk(1e12, 1e-4, samples.moment(1e12)).round(1).tolist()
        [100.0, 100.0]
        """
        _, logs = self._top(k)
        log_r = math.log(k / self._n) - math.log(probability("prob", prob))
        return np.asarray(np.exp(logs[:, -1] + self._by_run("xi", xi) * log_r) + self._threshold)
