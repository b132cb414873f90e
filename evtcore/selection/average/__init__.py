"""``select="average"``: average many corrected Hill estimates, where other rules pick one.

Read it in this order:

1. ``models``: a grid of tail models, each fitted in closed form;
2. ``weights``: how much each counts;
3. ``tail``: the quantiles of their average;
4. ``rule``: the steps from the data to the result.
"""

from evtcore._compat import old_names
from evtcore.selection.average.rule import Average as Average, average as average, choose as choose

__getattr__ = old_names(__name__)
