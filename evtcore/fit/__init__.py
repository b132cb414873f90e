"""One call from data to an index, its interval, value-at-risk and expected shortfall.

The attribute ``evtcore.fit`` is the function, so reach this package by ``from evtcore.fit import``.
"""

from evtcore._compat import old_names
from evtcore.fit._call import fit
from evtcore.fit._result import Fit
from evtcore.selection.rules import RULES as RULES

__getattr__ = old_names(__name__)

__all__ = ["Fit", "fit"]
