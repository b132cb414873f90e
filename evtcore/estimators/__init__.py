"""The estimators, a module for each family. Each works along the last axis of a sample or batch."""

from evtcore._compat import old_names
from evtcore.estimators import (  # noqa: F401
    feuerverger_hall,
    interface,
    likelihood,
    moments,
    quantiles,
    reduced_bias,
    rho,
    second_order,
)

__getattr__ = old_names(__name__)
