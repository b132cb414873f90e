"""A law for the whole sample: a fitted tail, and the empirical distribution below it.

``base`` has the interface, and ``checks`` the tests of the data against a tail. The tails of the
two averaging rules are with their models, in :mod:`evtcore.selection`.
"""
