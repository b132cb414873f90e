"""Where pickles of 0.1.0 look for the class of ``fit.summary()``."""

from evtcore.fit._summary import Summary

__all__ = ["Summary"]
