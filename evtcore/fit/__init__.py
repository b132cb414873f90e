"""One call from data to an index, its interval, value-at-risk and expected shortfall.

The attribute ``evtcore.fit`` is the function, so reach this package by ``from evtcore.fit import``.
"""

from evtcore.fit._call import RULES as RULES, Levels as Levels, fit
from evtcore.fit._result import Fit

__all__ = ["Fit", "fit"]
