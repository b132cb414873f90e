"""The options of a fit: check them against the table of rules, and hand them to their rule."""

import importlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from evtcore._checks import choice, integer, real
from evtcore._messages import either, option
from evtcore._observed.base import Observed
from evtcore.models import Seed
from evtcore.selection.choice import Choice
from evtcore.selection.rules import DEPENDENCE, ESTIMATORS, GIVEN_K, RULES, TABLE

PortQuantiles = float | Sequence[float | None] | Literal["auto"] | None


def _asking_for(rule: str) -> str:
    unnamed = {"auto": "the default rule", GIVEN_K: either("a given k", "--k")}
    return unnamed.get(rule, option("select", rule))


@dataclass(frozen=True, kw_only=True)
class Options:
    """Those of :func:`evtcore.fit`, as :func:`checked` returns them. None leaves it to the rule."""

    rule: str  # a key of the table
    k: int | None
    estimator: str | None
    q: PortQuantiles
    p: float | None
    resamples: int | None
    rng: Seed

    def q_grid(self, default: tuple[float | None, ...]) -> tuple[float | None, ...]:
        """The PORT quantiles to choose from."""
        if isinstance(self.q, str):
            choice("q, if not a number,", self.q, ["auto"])
            return default
        given = np.ravel(np.array(self.q, object))
        grid = tuple(None if each is None else real("q", each) for each in given)
        if not grid or any(each is not None and not 0 <= each < 1 for each in grid):
            raise ValueError(f"q must satisfy 0 <= q < 1, or be None for no PORT, got {self.q!r}")
        return grid

    def one_q(self) -> float | None:
        """The PORT quantile, for a rule that does not choose it."""
        first, *others = self.q_grid((None,))
        if others:
            raise ValueError(f"{_asking_for(self.rule)} does not choose q; give it one")
        return first

    def prepare(self, data: Observed) -> Observed:
        """The data as the rule needs them."""
        return data if TABLE[self.rule].reads_counts else data.expanded()

    def choose(self, data: Observed) -> Choice:
        """Apply the rule to prepared data."""
        return importlib.import_module(f"evtcore.selection.{TABLE[self.rule].module}").choose(
            data, self
        )


def _require_taken(rule: str, name: str) -> None:
    if name not in TABLE[rule].takes:
        takers = [each for each in (GIVEN_K, *RULES) if name in TABLE[each].takes]
        *others, last = map(_asking_for, takers)
        raise ValueError(
            f"{_asking_for(rule)} does not take {option(name)}: {option(name)} goes with "
            f"{', '.join(others)}{' or ' * bool(others)}{last}"
        )


def check_dependence(dependence: str, *, is_counted: bool, is_sample: bool = False) -> None:
    """Refuse an unknown value, and a series that has no order."""
    choice(option("dependence"), dependence, DEPENDENCE)
    if dependence == "series" and (is_counted or is_sample):
        unordered = f"{option('counts')}: a frequency table" if is_counted else "a Sample, which"
        raise ValueError(
            f"{option('dependence', 'series')} cannot go with {unordered} has no time order; "
            "give the values one by one, in their order"
        )


def checked(
    *,
    select: str,
    k: int | None,
    estimator: str | None,
    q: PortQuantiles = "auto",
    p: float | None = None,
    resamples: int | None = None,
    rng: Seed,
    is_counted: bool,
    is_censored: bool,
) -> Options:
    """Refuse the options that cannot be combined. It needs no data, so it can come before them."""
    choice("select", select, RULES)
    if k is not None:
        if select != "auto":
            raise ValueError(
                f"{option('k')} cannot go with {option('select', select)}, which chooses k; "
                "leave one out"
            )
        k = integer(option("k"), k, 1)
    rule, p = select if k is None else GIVEN_K, None if p is None else real("p", p)
    if estimator is not None:
        choice("estimator", estimator, ESTIMATORS)
    if estimator == "gp" and k is None:
        raise ValueError(f"{option('estimator', 'gp')} needs a threshold; pass {option('k')} too")
    has_q = not (isinstance(q, str) and q == "auto")
    for name, is_given in {
        "estimator": estimator is not None,
        "q": has_q,
        "resamples": resamples is not None,
        "censored": is_censored,
    }.items():
        if is_given:
            _require_taken(rule, name)
    if p is not None and estimator != "mop":
        raise ValueError("p is the order of a mean; pass estimator='mop' too")
    if estimator == "gp" and has_q and q is not None:
        raise ValueError("estimator='gp' does not take q: no shift changes it")
    if is_censored and is_counted:
        way_out = either("np.repeat the values and their flags", "give each value its own row")
        raise ValueError(f"{option('censored')} cannot go with {option('counts')}; {way_out}")
    if is_censored and estimator not in (None, "hill"):
        raise ValueError(
            f"{option('censored')} cannot go with {option('estimator', estimator)}; only 'hill' "
            "allows for it"
        )
    resamples = None if resamples is None else integer("resamples", resamples, 1)
    return Options(rule=rule, k=k, estimator=estimator, q=q, p=p, resamples=resamples, rng=rng)
