"""Read one column of numbers from a file, as people really save them."""

from evtcore.io._column import read_column

__all__ = ["read_column"]
