"""Rerun the papers' experiments, and read the stored results.

Examples
--------
>>> from evtcore import papers
>>> int(papers.load("port-mvrb").reconstructed_agrees.sum())
53
"""

from evtcore._compat import lazy_package

# The names are listed in __init__.pyi, and loaded when used: the command's help needs only PAPERS.
__getattr__, __dir__, __all__ = lazy_package(__name__, __file__)
