"""A test of xi + rho = 0, the line on which ML has no bias of the second order."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from evtcore._checks import Floats, LightTailWarning, integer, warn
from evtcore._compat import old_names
from evtcore._docstrings import shared
from evtcore._observed import ties
from evtcore.sample import Sample, as_sample

__getattr__ = old_names(__name__)

# The default k was designed on the development laws of evtcore.studies.ml_bias_laws.
REACH = 5.0  # the value of sqrt(k) (k/n)^xi at the default k
LOWEST, SHARE = 50, 4  # the default k lies between LOWEST and n / SHARE
MIN_LEVEL = 20


@dataclass(frozen=True)
class MLBiasResult:
    """What :func:`ml_bias_test` returns."""

    statistic: float
    pvalue: float
    k: int
    xi: float


def _refuse_ties(values: Floats, k: int) -> None:
    """A block of m equal values at the threshold moves the statistic by up to about m / sqrt(k)."""
    allowed = max(math.isqrt(k) // 2, 2)
    start, stop = ties.block(values, np.arange(k + 1))
    tied = stop - start > allowed
    if tied.any():
        raise ValueError(
            f"ties would decide the test: more than {allowed} values equal "
            f"{values[tied.argmax()]:g}, at or above the threshold of k={k}. If the data are "
            "rounded, add uniform noise as wide as the step of rounding; if they are capped, the "
            "test does not apply"
        )


def _fit(values: Floats, k: int) -> tuple[float, float]:
    """ML's (xi, alpha) at k; refuse a fit that failed or that shows a light tail."""
    from evtcore._compiled import grimshaw

    top = np.array(values[None, : k + 1])
    estimates, _ = grimshaw.solve(top, np.array([k]), np.empty((1, 0)), np.array([np.nan]))
    xi, alpha, _ = estimates[0].tolist()
    if xi > -min(3 / math.sqrt(k), 0.5):  # from -1/2 down, ML has no normal limit
        return xi, alpha
    _refuse_ties(values, k)  # the likelier cause, if there are any
    if math.isnan(xi):
        raise ValueError(
            f"the likelihood of the top {k} excesses has no interior maximum, as happens when "
            "they are few or the tail is bounded; if the tail is heavy, pass a larger k"
        )
    raise ValueError(
        f"the tail looks light: ML gives xi = {xi:.2f} at k={k}, and the hypothesis is about "
        "heavy tails; if the heavy tail is the lower one, pass -x, and if it starts further out, "
        "a smaller k"
    )


def _default_k(values: Floats) -> int:
    n = len(values)
    if n < LOWEST * SHARE:
        raise ValueError(
            f"the sample is too small: the default k needs at least {LOWEST * SHARE} values, "
            f"and there are {n}; use more data, or pass a k of at least {MIN_LEVEL}"
        )
    pilot, _ = _fit(values, min(int(2 * n ** (2 / 3)), n // SHARE))
    power = 1 / (1 + 2 * max(pilot, 0))
    return min(max(int(REACH ** (2 * power) * n ** (1 - power)), LOWEST), n // SHARE)


def _statistic(excesses: Floats, xi: float, alpha: float) -> float:
    depth = np.log1p(alpha * excesses) / xi  # -ln P
    # (P - P^xi) / (xi - 1), in a form that neither cancels at xi = 1 nor overflows
    gaps = np.exp(-min(xi, 1) * depth) * depth * special.exprel(-abs(xi - 1) * depth)
    return 4 * math.sqrt(3 * len(excesses)) * (2 + xi) * (0.5 / (1 + xi) - float(gaps.mean()))


@shared
def ml_bias_test(x: ArrayLike | Sample, *, k: int | None = None) -> MLBiasResult:
    r"""Test :math:`\xi + \rho = 0`, under which :func:`port_ml` has no bias of the second order.

    Gomes and Henriques-Rodrigues (2008) ask for such a test, to choose between ML and MP. The
    statistic and its default k are ours. Under the hypothesis the excesses :math:`W_i` over the
    (k+1)-th largest value are generalised Pareto to the second order, so their fitted tail
    probabilities :math:`P_i = (1 + \hat\alpha W_i)^{-1/\hat\xi}` should average a half:

    .. math:: Z = \frac{4\sqrt{3k}\,(2 + \hat\xi)}{1 - \hat\xi}
        \left(\frac1k \sum_{i=1}^k P_i - \frac12\right),

    with its limit at :math:`\hat\xi = 1`. This is the score test against a second-order term with
    :math:`\rho = -1`, and it loses little against others. No shift or unit of the data changes it.

    Parameters
    ----------
    x : array_like or Sample
        Independent values. All n count, whatever their sign.
    k : int, optional
        The number of top order statistics, from 20 to n - 1. The default solves
        :math:`\sqrt k\,(k/n)^\xi = 5`, with ML at k = :math:`\min(2 n^{2/3}, n/4)` for :math:`\xi`,
        and is kept between 50 and n/4. It grows slowly enough for the higher orders to fade. At a k
        of your own, the test asks whether the excesses are generalised Pareto there, and a higher
        order can reject that too.

    Returns
    -------
    MLBiasResult
        With ``statistic``, which is Z and tends to be positive where ML is too high; ``pvalue``,
        two-sided and from the normal law; the ``k`` that was used; and ``xi``, which is ML at that
        k.

    Raises
    ------
    ValueError
        For too few values, for more than :math:`\max(\sqrt k/2, 2)` equal values in the tail, for
        a likelihood with no maximum, and for a plainly light tail. Any other fit with
        :math:`\hat\xi \le 0` gives a :class:`LightTailWarning`.

    Notes
    -----
    A large p-value is no evidence for the hypothesis. A power of 80% takes 10,000 to 30,000 values
    at best, for a very heavy tail with :math:`\xi + \rho` near 1, and mostly more than a million.
    The default k cannot detect :math:`\xi + \rho < 0`. Nor can any location invariant test that
    keeps its size, since a shift puts any such law on the line.
    At a nominal 5%, the simulated size is 2% to 11%; it is low where k is small. Clustered extremes
    are not allowed for. Choosing between ML and MP by the test did no better than always taking ML.
    A :doc:`research note </chapters/notes/ml-bias-test>` has the derivation and these measurements.

    References
    ----------
    $[port-mp]

    Examples
    --------
    >>> import evtcore as ev
    >>> result = ev.ml_bias_test(ev.models.Burr(1.5, -0.5).sample(20_000, rng=1))
    >>> result.k, round(result.statistic, 1), round(result.xi, 2)
    (4164, 3.6, 1.8)
    """
    values = as_sample(x).values
    if not math.isfinite(float(values[0]) - float(values[-1])):
        raise ValueError("the excesses overflow floating point; rescale the data")
    k = _default_k(values) if k is None else integer("k", k, MIN_LEVEL)
    if k >= len(values):
        raise ValueError(
            f"k={k} is out of range: it needs {k + 1} values, and there are {len(values)}; "
            f"use more data, or a lower k, down to {MIN_LEVEL}"
        )
    _refuse_ties(values, k)
    xi, alpha = _fit(values, k)
    with np.errstate(all="ignore"):
        statistic = _statistic(values[:k] - values[k], xi, alpha)
    if not math.isfinite(statistic):
        raise ValueError("the fitted tail overflows floating point; rescale the data")
    if xi <= 0:
        warn(
            f"ML gives xi = {xi:.2f} at k={k}, but xi + rho = 0 is a hypothesis about heavy "
            "tails; the p-value says only whether the excesses look generalised Pareto",
            LightTailWarning,
        )
    return MLBiasResult(statistic, math.erfc(abs(statistic) / math.sqrt(2)), k, xi)
