"""The released path of :mod:`evtcore.studies.laws`."""

from evtcore.studies.laws import DEVELOPMENT, HELD_OUT, Draw, Scenario, relative

__all__ = ["DEVELOPMENT", "HELD_OUT", "Draw", "Scenario", "relative"]
