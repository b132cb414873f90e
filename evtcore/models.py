r"""Heavy-tailed models with known parameters.

With U the tail quantile function, the parameters are those of

.. math:: U(t) \sim C t^\xi,

.. math:: tU'(t)/U(t) = \xi\,(1 + \beta t^\rho + \beta\beta' t^{\rho+\rho'} + \dots).

Examples
--------
>>> from evtcore.models import Frechet, Student
>>> model = Student(4)
>>> model.xi, model.rho, round(model.zeta, 2)
(0.25, -0.5, 0.85)
>>> Frechet(0.5, shift=10).rho  # a shift changes the second order, not the index
-0.5
"""

import copy
import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from evtcore._checks import EvtWarning, Floats, integer, negative, positive, real, warn
from evtcore._compiled import Elementary, elementary
from evtcore._docstrings import shared

__all__ = ["EV", "GP", "Burr", "Frechet", "Model", "Pareto", "Student", "from_scipy"]

Seed = int | np.random.Generator | np.random.SeedSequence | None
Series = dict[float, float]  # coefficient of each power of t


def _collect(terms: list[tuple[float, float]]) -> Series:
    """Add up like powers, and drop those that cancel; the highest power comes first."""
    series: Series = {}
    for power, coefficient in terms:
        like = next((known for known in series if math.isclose(known, power)), power)
        total = series.get(like, 0.0) + coefficient
        series[like] = total if abs(total) > 1e-12 * abs(coefficient) else 0.0
    return {power: series[power] for power in sorted(series, reverse=True) if series[power]}


class Model(ABC):
    """A distribution with a heavy right tail of index ``xi``, moved by ``shift``.

    This is the base of the laws in :mod:`evtcore.models`, whose page defines the parameters of the
    tail. For a law of your own, use :func:`from_scipy`.

    Attributes
    ----------
    xi : float
        The extreme value index, above 0.
    shift : float
        What is added to every value. The properties below allow for it.

    Examples
    --------
    >>> import evtcore as ev
    >>> model = ev.models.Frechet(0.5)
    >>> isinstance(model, ev.models.Model), model.xi, model.rho, model.beta
    (True, 0.5, -1.0, 0.5)
    """

    _compiled = False

    def __init__(self, xi: float, *, shift: float = 0.0) -> None:
        self.xi, self.shift = positive("xi", xi), real("shift", shift)

    @property
    def _arguments(self) -> tuple[float, ...]:
        return (self.xi,)

    def __repr__(self) -> str:
        shift = [f"shift={self.shift:.15g}"] if self.shift else []
        arguments = [f"{value:.15g}" for value in self._arguments]
        return f"{type(self).__name__}({', '.join(arguments + shift)})"

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(repr(self))

    @abstractmethod
    def _from_exponential(self, e: Floats) -> Floats:
        """The unshifted value x with -ln F(x) = e."""

    @abstractmethod
    def _expansion(self) -> tuple[float, list[tuple[float, float]]]:
        """C, and the terms (power, coefficient) that follow 1 in U(t) / (C t^xi), unshifted."""

    def quantile(self, probability: ArrayLike) -> Floats:
        """The value that is not exceeded with this probability.

        Parameters
        ----------
        probability : float or array_like
            From 0 to 1, which give the ends of the law. Near 1, :meth:`isf` is more accurate.

        Returns
        -------
        float or ndarray
            The quantiles, in the shape of ``probability``.

        Examples
        --------
        >>> import evtcore as ev
        >>> ev.models.Pareto(0.5).quantile([0, 0.75, 0.99]).round(6).tolist()
        [1.0, 2.0, 10.0]
        """
        with np.errstate(divide="ignore"):
            return self._from_exponential(0.0 - np.log(_unit(probability))) + self.shift

    def isf(self, prob: ArrayLike) -> Floats:
        """The value exceeded with probability ``prob``: the VaR, accurate for tiny ``prob``.

        Parameters
        ----------
        prob : float or array_like
            Exceedance probability, from 0 to 1.

        Returns
        -------
        float or ndarray
            The values, in the shape of ``prob``.

        Examples
        --------
        >>> import evtcore as ev
        >>> ev.models.Pareto(0.5).isf([0.01, 1e-6]).round(6).tolist()
        [10.0, 1000.0]
        """
        with np.errstate(divide="ignore"):
            return self._from_exponential(-np.log1p(-_unit(prob))) + self.shift

    @shared
    def sample(self, size: int | tuple[int, ...], *, rng: Seed = None) -> Floats:
        """Draw independent values.

        Parameters
        ----------
        size : int or tuple of int
            How many, or the shape of the array.
        $rng

        Returns
        -------
        ndarray
            The values, unsorted.

        Examples
        --------
        >>> import evtcore as ev
        >>> ev.models.Student(4).sample((10, 500), rng=1).shape
        (10, 500)
        """
        shape = tuple(integer("size", n, 0) for n in np.atleast_1d(size))
        return self._draw(shape, np.random.default_rng(rng)) + self.shift

    @shared
    def largest(self, n: int, count: int, *, runs: int = 1, rng: Seed = None) -> Floats:
        """The ``count`` largest of n values, largest first, with a row for each run.

        The law is exact, and the cost does not depend on n: the i-th smallest of n uniforms is the
        sum of i exponentials over the sum of n + 1, and the last terms add up to one gamma draw.

        Parameters
        ----------
        n : int
            The size of the whole sample.
        count : int
            How many of its largest values to draw, at most n.
        runs : int, default 1
            The number of independent samples.
        $rng

        Returns
        -------
        ndarray, shape (runs, count)
            The values.

        References
        ----------
        Rényi (1953). On the theory of order statistics. *Acta Mathematica Academiae Scientiarum
        Hungaricae* 4, 191-231.

        Examples
        --------
        >>> import evtcore as ev
        >>> ev.models.Pareto(0.5).largest(10**12, 3, runs=2, rng=1).shape
        (2, 3)
        """
        n, count = integer("n", n, 1), integer("count", count, 1)
        if count > n:
            raise ValueError(f"count must be at most n = {n}, got {count}")
        generator = np.random.default_rng(rng)
        sums = generator.standard_exponential((integer("runs", runs, 1), count)).cumsum(axis=1)
        rest = generator.standard_gamma(float(n + 1 - count), (runs, 1))
        return self.isf(sums / (sums[:, -1:] + rest))

    def _draw(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        return self._from_exponential(rng.standard_exponential(shape))

    def _exponentials(self, runs: int, n: int, rng: np.random.Generator) -> Floats:
        """Standard exponential samples, each already in ascending order.

        By Renyi's representation, the i-th gap of sorted exponentials is another over n - i + 1.
        """
        gaps = rng.random((runs, n))
        gaps += 2.0**-60  # keeps the logarithm finite, and is too small to round anything up to 1
        gaps = self._math.log(gaps)
        gaps *= -1 / np.arange(n, 0, -1)
        return np.cumsum(gaps, axis=1, out=gaps)

    def _sorted(self, runs: int, n: int, rng: np.random.Generator) -> Floats:
        """Draw samples already sorted, largest first."""
        values = self._from_exponential(self._exponentials(runs, n, rng))
        return values + self.shift if self.shift else values

    @property
    def _math(self) -> Elementary:
        return elementary(self._compiled)

    def _for_simulation(self) -> "Model":
        """A copy whose draws may use Numba."""
        model = copy.copy(self)
        object.__setattr__(model, "_compiled", True)  # a subclass may be frozen
        return model

    def _orders(self) -> list[tuple[float, float]]:
        """The first two terms that follow 1 in t U'(t) / (xi U(t)), with the shift."""
        scale, terms = self._expansion()
        series = _collect([*terms, (-self.xi, self.shift / scale)]).items()
        logarithm = [*series, *((a + b, -c * d / 2) for a, c in series for b, d in series)]
        slope = [(a, a * c / self.xi) for a, c in _collect(logarithm).items()]
        return [*slope, (-math.inf, 0.0), (-math.inf, 0.0)][:2]

    @property
    def scale(self) -> float:
        r"""The constant C of :math:`U(t) \sim C t^\xi`, with U the tail quantile function."""
        return self._expansion()[0]

    @property
    def rho(self) -> float:
        """The second-order shape; minus infinity for an exact Pareto tail."""
        return self._orders()[0][0]

    @property
    def beta(self) -> float:
        """The second-order scale; 0 for an exact Pareto tail."""
        return self._orders()[0][1]

    @property
    def rho_prime(self) -> float:
        """The third-order shape."""
        return self._orders()[1][0] - self.rho if self.beta else -math.inf

    @property
    def beta_prime(self) -> float:
        """The third-order scale."""
        return self._orders()[1][1] / self.beta if self.beta else 0.0

    @property
    def zeta(self) -> float:
        """The ratio beta'/beta where rho' = rho; NaN elsewhere."""
        same = self.beta and math.isclose(self.rho, self.rho_prime)
        return self.beta_prime / self.beta if same else math.nan

    @shared
    def port(self, q: float) -> "Model":
        """The same model, less its q-quantile.

        PORT subtracts the sample's quantile instead. For 0 < q < 1, with a positive density at
        the quantile, the two differ by order n^(-1/2), and the result has the tail that PORT
        estimators see. ``q=0`` subtracts the lower endpoint, which the sample's minimum may be far
        from: for EV and Frechet the gap closes only like (ln n)^(-xi). The q-quantile with
        q = 1 - 0.5^(1/n), the median of the minimum, is then the better guide.

        Parameters
        ----------
        q : float
            PORT quantile, 0 <= q < 1.

        Returns
        -------
        Model
            The shifted law, with its own rho and beta.

        Raises
        ------
        ValueError
            If the quantile is infinite, as that of Student's law is at q = 0.

        References
        ----------
        $[araujo-santos]

        Examples
        --------
        >>> import evtcore as ev
        >>> model = ev.models.Frechet(0.25)
        >>> model.rho, model.port(0.1).rho
        (-1.0, -0.25)
        """
        return type(self)(*self._arguments, shift=self.shift - self._threshold(q))

    def _threshold(self, q: float) -> float:
        threshold = float(self.quantile(q))
        if not math.isfinite(threshold):
            raise ValueError(f"{self!r} has no finite quantile at q={q}; take 0 < q < 1")
        return threshold


def _unit(probability: ArrayLike) -> Floats:
    values = np.asarray(probability, dtype=np.float64)
    if not np.all((values >= 0) & (values <= 1)):
        raise ValueError(f"a probability must lie between 0 and 1, got {probability!r}")
    return values


def _log_t(e: Floats) -> Floats:
    """-ln(1 - F) from e = -ln F, accurate in both tails."""
    with np.errstate(over="ignore", divide="ignore"):
        return np.log1p(1 / np.expm1(e))


def _frechet_terms(xi: float) -> list[tuple[float, float]]:
    return [(-1.0, -xi / 2), (-2.0, xi * (3 * xi - 5) / 24)]


@shared
class Frechet(Model):
    r"""Fréchet's law :math:`F(x) = \exp(-x^{-1/\xi})`, for x > 0.

    Parameters
    ----------
    xi : float
        The extreme value index, above 0.
    $shift

    Examples
    --------
    >>> import evtcore as ev
    >>> model = ev.models.Frechet(0.5)
    >>> model.rho, round(float(model.isf(0.01)), 2)
    (-1.0, 9.97)
    """

    def _from_exponential(self, e: Floats) -> Floats:
        return e**-self.xi

    def _expansion(self) -> tuple[float, list[tuple[float, float]]]:
        return 1.0, _frechet_terms(self.xi)


@shared
class EV(Model):
    r"""The extreme value law :math:`F(x) = \exp(-(1 + \xi x)^{-1/\xi})`, for x > -1/xi.

    Parameters
    ----------
    xi : float
        The extreme value index, above 0.
    $shift

    Examples
    --------
    >>> import evtcore as ev
    >>> model = ev.models.EV(0.5)
    >>> model.rho, round(float(model.isf(0.01)), 2)
    (-0.5, 17.95)
    """

    def _from_exponential(self, e: Floats) -> Floats:
        values = self._math.log(np.array(e))
        values *= -self.xi
        values = self._math.expm1(values)
        values *= 1 / self.xi
        return values

    def _expansion(self) -> tuple[float, list[tuple[float, float]]]:
        return 1 / self.xi, [*_frechet_terms(self.xi), (-self.xi, -1.0)]


@shared
class Pareto(Model):
    r"""Pareto's law :math:`F(x) = 1 - x^{-1/\xi}`, for x >= 1.

    Parameters
    ----------
    xi : float
        The extreme value index, above 0.
    $shift

    Examples
    --------
    >>> import evtcore as ev
    >>> model = ev.models.Pareto(0.5)
    >>> model.rho, round(float(model.isf(0.01)), 2)
    (-inf, 10.0)
    """

    def _from_exponential(self, e: Floats) -> Floats:
        return np.exp(self.xi * _log_t(e))

    def _expansion(self) -> tuple[float, list[tuple[float, float]]]:
        return 1.0, []


@shared
class GP(Model):
    r"""The generalised Pareto law :math:`F(x) = 1 - (1 + \xi x)^{-1/\xi}`, for x >= 0.

    Parameters
    ----------
    xi : float
        The extreme value index, above 0.
    $shift

    Examples
    --------
    >>> import evtcore as ev
    >>> model = ev.models.GP(0.5)
    >>> model.rho, round(float(model.isf(0.01)), 2)
    (-0.5, 18.0)
    """

    def _from_exponential(self, e: Floats) -> Floats:
        return np.expm1(self.xi * _log_t(e)) / self.xi

    def _expansion(self) -> tuple[float, list[tuple[float, float]]]:
        return 1 / self.xi, [(-self.xi, -1.0)]


@shared
class Burr(Model):
    r"""Burr's law :math:`F(x) = 1 - (1 + x^{-\rho/\xi})^{1/\rho}`, for x >= 0.

    Parameters
    ----------
    xi : float
        The extreme value index, above 0.
    rho : float
        The second-order shape of the unshifted law, below 0.
    $shift

    Examples
    --------
    >>> import evtcore as ev
    >>> model = ev.models.Burr(0.5, -2)
    >>> model.rho, model.beta, round(float(model.isf(0.01)), 2)
    (-2.0, 1.0, 10.0)
    """

    def __init__(self, xi: float, rho: float, *, shift: float = 0.0) -> None:
        super().__init__(xi, shift=shift)
        self._shape = negative("rho", rho)

    @property
    def _arguments(self) -> tuple[float, ...]:
        return (self.xi, self._shape)

    def _from_exponential(self, e: Floats) -> Floats:
        log_t = _log_t(e)
        return np.exp(self.xi * (log_t - np.log(-np.expm1(self._shape * log_t)) / self._shape))

    def _expansion(self) -> tuple[float, list[tuple[float, float]]]:
        power = -self.xi / self._shape
        return 1.0, [(j * self._shape, (-1) ** j * float(special.binom(power, j))) for j in (1, 2)]


@shared
class Student(Model):
    r"""Student's t with ``nu`` degrees of freedom, so that :math:`\xi = 1/\nu`.

    Parameters
    ----------
    nu : float
        The degrees of freedom, above 0.
    $shift

    Examples
    --------
    >>> import evtcore as ev
    >>> model = ev.models.Student(4)
    >>> model.xi, model.rho, round(float(model.isf(0.01)), 2)
    (0.25, -0.5, 3.75)
    """

    def __init__(self, nu: float, *, shift: float = 0.0) -> None:
        self.nu = positive("nu", nu)
        super().__init__(1 / self.nu, shift=shift)

    @property
    def _arguments(self) -> tuple[float, ...]:
        return (self.nu,)

    def _from_exponential(self, e: Floats) -> Floats:
        lower, upper = np.exp(-e), -np.expm1(-e)
        both = 2 * np.minimum(lower, upper)  # P(|T| > x), an incomplete beta function of x
        outer = special.betaincinv(self.nu / 2, 0.5, both)
        inner = special.betainccinv(0.5, self.nu / 2, both)  # 1 - outer, without cancelling
        return np.sign(lower - upper) * np.sqrt(self.nu * inner / outer)

    def _draw(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        """One coordinate of a bivariate t, whose radius has an explicit law; none is rejected."""
        radius = rng.standard_exponential(shape)
        radius *= 2 / self.nu
        # exp is faster than expm1, but leaves an error of 1e-16 that nu then multiplies.
        radius = self._math.exp(radius) - 1 if self.nu < 1000 else self._math.expm1(radius)
        radius *= self.nu
        np.sqrt(radius, out=radius)
        radius *= self._math.cospi(rng.random(shape))
        return radius

    def _sorted(self, runs: int, n: int, rng: np.random.Generator) -> Floats:
        values = self._draw((runs, n), rng)
        values.sort(axis=1)
        return self.shift - values  # the law is symmetric, and the sign turns the order round

    def _expansion(self) -> tuple[float, list[tuple[float, float]]]:
        nu = self.nu
        c = (nu * special.beta(nu / 2, 0.5)) ** (1 / nu)
        beta, zeta = (nu + 1) * c**2 / (nu + 2), (nu**2 + 4 * nu + 2) / ((nu + 1) * (nu + 4))
        terms = [(-2 / nu, float(-beta / 2)), (-4 / nu, float(beta**2 * (1 / 8 - zeta / 4)))]
        return float(math.sqrt(nu) / c), terms


class _Foreign(Model):
    """A law from elsewhere. Of its tail, only what its owner stated is known."""

    rho_prime = beta_prime = zeta = math.nan

    def __init__(self, law: Any, xi: float, rho: float, beta: float, shift: float = 0.0) -> None:
        super().__init__(xi, shift=shift)
        self._law, self._second_order = law, (rho, beta)

    def __repr__(self) -> str:
        law = self._law
        if hasattr(law, "dist") and hasattr(law, "kwds"):  # frozen; its own repr is an address
            given = [*map(str, law.args), *(f"{key}={value}" for key, value in law.kwds.items())]
            name = f"{law.dist.name}({', '.join(given)})"
        else:
            name = getattr(law, "name", type(law).__name__)
        shift = f", shift={self.shift:.15g}" if self.shift else ""
        return f"from_scipy({name}, xi={self.xi:.15g}{shift})"

    def _inverse(self, names: tuple[str, str], probability: ArrayLike) -> Floats:
        """Call a quantile function, by its name in SciPy's older or newer interface."""
        function = getattr(self._law, names[not hasattr(self._law, "ppf")])
        return np.asarray(function(probability), dtype=np.float64)

    def quantile(self, probability: ArrayLike) -> Floats:
        return self._inverse(("ppf", "icdf"), _unit(probability)) + self.shift

    def isf(self, prob: ArrayLike) -> Floats:
        return self._inverse(("isf", "iccdf"), _unit(prob)) + self.shift

    def _from_exponential(self, e: Floats) -> Floats:
        return self._inverse(("isf", "iccdf"), -np.expm1(-e))

    def _draw(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        """By the law's own sampler if it has one: its quantiles may each need a search."""
        if hasattr(self._law, "rvs"):
            values = np.array(self._law.rvs(size=shape, random_state=rng), dtype=np.float64)
        elif hasattr(self._law, "icdf") and hasattr(self._law, "sample"):
            values = np.array(self._law.sample(shape, rng=rng), dtype=np.float64)
        else:
            values = super()._draw(shape, rng)
        if values.shape != shape:
            raise ValueError(f"{self!r} drew the shape {values.shape} when asked for {shape}")
        if np.isnan(values).any():
            raise ValueError(f"{self!r} drew NaN; check the law's sampler and parameters")
        return values

    def _sorted(self, runs: int, n: int, rng: np.random.Generator) -> Floats:
        return np.sort(self._draw((runs, n), rng), axis=1)[:, ::-1] + self.shift

    def _expansion(self) -> tuple[float, list[tuple[float, float]]]:
        return math.nan, []

    def _orders(self) -> list[tuple[float, float]]:
        return [self._second_order]

    def port(self, q: float) -> Model:
        # A shift adds a term in t^-xi, of unknown size. Only a slower term outlasts it.
        rho, beta = self._second_order if self.rho > -self.xi else (math.nan, math.nan)
        return _Foreign(self._law, self.xi, rho, beta, self.shift - self._threshold(q))


def _check_law(model: _Foreign, law: Any) -> None:
    """Refuse what is not one law, and warn of an index that its far quantiles do not show."""
    try:
        median = model.quantile(0.5)
    except TypeError as error:
        raise ValueError(
            f"the law lacks its parameters; pass scipy.stats.pareto(2), say, not pareto ({error})"
        ) from None
    if median.shape:
        raise ValueError("the law has an array of parameters; pass one law at a time")
    if not np.isfinite(median):
        raise ValueError(f"{model!r} has the median {median}; check the law's parameters")
    if hasattr(law, "pmf") and not (hasattr(law, "pdf") and 0 < law.pdf(median) < math.inf):
        return  # SciPy would find a discrete law's far quantiles by counting up to them
    # Gaps between quantiles grow like prob^-xi, wherever the law lies. Some laws settle late and
    # others lose accuracy far out, so it is enough that one of the depths agrees.
    with np.errstate(all="ignore"):
        try:
            gaps = np.diff(model.isf(10.0 ** -np.arange(1, 9)))
        except (TypeError, ValueError) as error:
            raise ValueError(f"the law's isf must take and give an array ({error})") from None
        seen = np.log10(gaps[1:] / gaps[:-1])
    if not (np.abs(seen - model.xi) < 0.05 + 0.2 * model.xi).any():
        warn(
            f"xi={model.xi:g} does not fit the law, whose quantiles near the probability 0.001 "
            f"grow as if xi were {seen[1]:.2g}; a tail that falls like x^-a has xi = 1/a",
            EvtWarning,
        )


def from_scipy(
    law: Any, xi: float, *, rho: float | None = None, beta: float | None = None
) -> Model:
    """Make a model of your own law, for :func:`evtcore.simulate`.

    Parameters
    ----------
    law : object
        A SciPy distribution with its parameters set, frozen or of the newer kind that has ``icdf``.
        Any object with the vectorised methods ``ppf`` and ``isf`` will also do; it is sampled by
        ``rvs(size=, random_state=)`` if it has that, and else by inversion.
    xi : float
        Its extreme value index: the truth against which estimates are measured. For a continuous
        law, a warning says if the quantiles plainly contradict it.
    rho, beta : float, optional
        Its second-order parameters, which are not checked against the law. Only
        ``target="rho"`` needs one. The model's attributes that you do not give are NaN.

    Returns
    -------
    Model
        The law, with the methods of every model.

    Examples
    --------
    >>> import evtcore as ev
    >>> from scipy import stats
    >>> model = ev.models.from_scipy(stats.pareto(2), xi=0.5)
    >>> model, float(model.isf(0.01))
    (from_scipy(pareto(2), xi=0.5), 10.0)
    """
    pairs = [("ppf", "isf"), ("icdf", "iccdf")]
    if not any(all(callable(getattr(law, name, None)) for name in pair) for pair in pairs):
        raise ValueError(f"law must be a SciPy distribution, or have ppf and isf; got {law!r}")
    if rho is None and beta is not None:
        raise ValueError("beta has no meaning without rho; give both")
    if rho is not None and not (isinstance(rho, float) and rho == -math.inf):  # exactly Pareto
        rho = real("rho", rho)
        if rho > 0:
            raise ValueError(f"rho must not be positive, got {rho!r}")
    stated = math.nan if rho is None else rho, math.nan if beta is None else real("beta", beta)
    model = _Foreign(law, xi, *stated)
    _check_law(model, law)
    return model
