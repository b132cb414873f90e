"""Dates: parsing them, and the order and the yearly rate that they give to rows."""

from evtcore._time.rate import TimeIndex

__all__ = ["TimeIndex"]
