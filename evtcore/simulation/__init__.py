"""The multi-sample Monte Carlo engine."""

from evtcore.simulation.comparison import Comparison, compare
from evtcore.simulation.engine import simulate
from evtcore.simulation.study import Study

__all__ = ["Comparison", "Study", "compare", "simulate"]
