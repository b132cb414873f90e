"""Read one column of numbers from a file, as people really save them."""

from evtcore.io._column import read, read_column
from evtcore.io._reading import Reading

__all__ = ["Reading", "read", "read_column"]
