"""What a rule returns: an estimate with its settings, which can tell a fit all else it needs."""

from dataclasses import dataclass

from evtcore._checks import Floats
from evtcore._compat import Stored, old_names
from evtcore._messages import Diagnostic, option
from evtcore._observed.base import Observed
from evtcore._tails.base import FittedTail, IndexEstimate
from evtcore._tails.weissman import WeissmanTail

__getattr__ = old_names(__name__)

NO_PRECISION = "the values differ only in their last digits, or span too many powers of 10"


@dataclass(frozen=True, kw_only=True, eq=False)
class Choice(IndexEstimate, Stored):
    """The outcome of a rule. A rule's own subclass overrides what differs from these answers."""

    def tail(self, data: Observed, inflation: float) -> FittedTail:
        """The tail that this choice implies, if clusters multiply variances by ``inflation``.

        :meta private:
        """
        return WeissmanTail(data, self, inflation)

    def k_weights(self) -> dict[int, float]:
        """The share of each k in an estimate that averages over many; empty for a single k.

        :meta private:
        """
        return {}

    def diagnostics(self) -> list[Diagnostic]:
        """What went wrong in the rule itself.

        :meta private:
        """
        return []

    def summary_lines(self) -> dict[str, str]:
        """What the summary says of this rule alone, by heading.

        :meta private:
        """
        return {}


def positive_estimate(path: Floats, k: int, rule: str) -> float:
    """Read a path at k, and refuse what cannot be the index of a heavy tail."""
    xi = float(path[k - 1])
    if not xi > 0:
        raise ValueError(
            f"{option('select', rule)} ends at k={k}, where the estimate {xi:.3g} is not positive: "
            "the largest values are tied or the bias correction fails; try "
            f"{option('select', 'auto')}"
        )
    return xi
