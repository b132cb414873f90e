"""Read one column of numbers from a file, as people really save them."""

from evtcore.io._call import read, read_column
from evtcore.io._result import Reading

__all__ = ["Reading", "read", "read_column"]
