"""Rules that choose k, the PORT quantile q and the order p from the data.

Run them through :func:`evtcore.fit`. Its ``details`` is one of these classes.
"""

from evtcore._compat import lazy_package

# The names are listed in __init__.pyi, and loaded when used: see the table in ``rules``.
__getattr__, __dir__, __all__ = lazy_package(__name__, __file__)
