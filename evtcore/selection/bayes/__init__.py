"""``select="auto"``, the default: fit the local index, and average over where the tail begins.

The chapter "Choosing k in practice" explains the model. Read the code in this order:

1. ``prior``: what one model believes of the local index;
2. ``laplace``: its posterior, given the slopes between a few order statistics;
3. ``mixture``: the models for every shift, rate and start of the tail, with their probabilities;
4. ``tail``: the quantiles of that mixture, and their intervals;
5. ``rule``: the steps from the data to the result.
"""

from evtcore.selection.bayes.rule import Posterior as Posterior, choose as choose
