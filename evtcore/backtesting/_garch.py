"""The volatility filter: a GJR-GARCH(1, 1) model, fitted on one window and run on beyond it."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from evtcore._checks import Floats

# On simulated GARCH data the filter does worse than none at all with 100 values, better with 250.
SHORTEST_WINDOW = 250
# Equal values draw the fitted variance towards zero. Up to these limits they do little harm.
LONGEST_RUN, MOST_TIED = 20, 0.25
# Where to search from, in turn: (mean, omega, alpha, gamma, beta, degrees of freedom), for values
# whose typical size is 1.
STARTS = ((0, 0.1, 0.05, 0, 0.9, 6), (0, 0.5, 0.1, 0, 0.7, 4), (0, 2, 0.01, 0, 0.1, 4))
DECIMALS = 6  # the optimiser would magnify the last bits, which differ from unit to unit
LARGEST = 1e100  # typical sizes: beyond, the squares in the likelihood overflow

TIED = (
    f"over {MOST_TIED:.0%} of the values are equal, or more than {LONGEST_RUN} in a row. Drop the "
    "days on which nothing was traded"
)
NOT_CONVERGED = (
    "the search for its parameters did not converge. Look for a wild value, or try a longer window"
)


class NoFilter(ValueError):
    """A window has no filter that can be trusted; the message says why."""


@dataclass(frozen=True, kw_only=True)
class Garch:
    """A fitted filter.

    With d the value less the mean, the next variance is
    omega + (rise if d > 0 else fall) d^2 + beta variance,
    where d, omega and the ``first`` variance are measured in ``unit``.
    """

    mean: float
    unit: float
    omega: float
    rise: float
    fall: float
    beta: float
    first: float

    def volatility(self, values: Floats) -> Floats:
        """The volatility of each value, from those before it. They start where the window did.

        arch's own recursion will not do: it clips each variance to bounds from the whole series.
        """
        moves = values[:-1] - self.mean
        shocks = np.sqrt(np.where(moves > 0, self.rise, self.fall)) * moves
        floor, memory = self.unit * math.sqrt(self.omega), math.sqrt(self.beta)
        path = [self.unit * math.sqrt(self.first)]
        for shock in shocks.tolist():
            path.append(math.hypot(floor, shock, memory * path[-1]))  # no square can overflow
        return np.array(path)


def _arch_model() -> Callable[..., Any]:
    try:
        from arch import arch_model
    except ImportError as error:
        raise ImportError(
            "volatility='garch' needs the package arch, which is evtcore's extra garch: "
            "pip install arch"
        ) from error
    return arch_model


def stands_still(values: Floats) -> bool:
    """Whether more than ``LONGEST_RUN`` successive values are equal."""
    changes = np.flatnonzero(np.r_[True, values[1:] != values[:-1], True])
    return bool(np.diff(changes).max() > LONGEST_RUN)


def _search(model: Any) -> Any:
    """arch's fit, from the first start that leads to a peak of the likelihood."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        for start in map(np.array, STARTS):
            fitted = model.fit(starting_values=start, disp="off", show_warning=False)
            # The optimiser can report success at a point that is worse than its start.
            if (
                not fitted.convergence_flag
                and fitted.loglikelihood >= model.fix(start).loglikelihood
            ):
                return fitted
    raise NoFilter(NOT_CONVERGED)


def fit_garch(window: Floats) -> Garch:
    """Fit the filter by Student's likelihood, or raise :class:`NoFilter`."""
    arch_model = _arch_model()
    commonest = np.unique(window, return_counts=True)[1].max()
    if commonest > MOST_TIED * len(window) or stands_still(window):
        raise NoFilter(TIED)
    centre = float(np.median(window))
    moves = window - centre
    unit = float(np.median(np.abs(moves)))
    largest = float(moves[np.abs(moves).argmax()])
    if abs(largest) / LARGEST > unit:
        raise NoFilter(NOT_CONVERGED)
    # arch bounds the weights of rises and falls differently. Give it x and -x as one series.
    side = -1 if largest > 0 else 1
    scaled = np.round(side * moves / unit, DECIMALS)
    fitted = _search(arch_model(scaled, o=1, dist="t", rescale=False))
    mean, omega, alpha, gamma, beta, _ = fitted.params.tolist()
    rise, fall = (max(alpha, 0), max(alpha + gamma, 0))[::side]
    return Garch(
        mean=centre + side * unit * mean,
        unit=unit,
        omega=omega,
        rise=rise,
        fall=fall,
        beta=max(beta, 0),
        first=float(fitted.conditional_volatility[0]) ** 2,
    )
