"""``select="auto"``, the default: fit the local index, and average over kinds of tail.

The chapter "Choosing k in practice" explains the model, and "Report: our own default fit" states it
in full. Read the code in this order:

1. ``prior``: what one model believes of the local index;
2. ``laplace``: its posterior, given the slopes between a few order statistics;
3. ``curves``: the quantiles that follow, with their standard errors;
4. ``models``: those for every trend, origin, rate and start of the tail, with their probabilities;
5. ``limits``: the quantiles of their mixture;
6. ``tail``: the VaR and its interval, held to what the sample shows;
7. ``rule``: the steps from the data to the result.

``legacy`` serves only fits that earlier versions pickled.
"""

from evtcore.selection.bayes.rule import (
    Posterior as Posterior,
    choose as choose,
    weigh_shapes as weigh_shapes,
)
