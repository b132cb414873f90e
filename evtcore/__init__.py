"""The extreme value index and value-at-risk of heavy-tailed data."""

import copyreg as _copyreg
import sys as _sys
from importlib import import_module as _import

import lazy_loader

from evtcore import _compat

_compat.install()

# The names are listed in __init__.pyi. Each is imported when first used, so that the command line
# can answer --help without loading NumPy, pandas and SciPy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

# That gave this module a class of its own, which cloudpickle does not take for a module. A reader's
# function that mentions ``ev`` could then not be sent to a worker.
_copyreg.pickle(type(_sys.modules[__name__]), lambda module: (_import, (module.__name__,)))

# These are attributes too, but ``from evtcore import *`` must not bind such common words.
__all__ = sorted(
    {*__all__} - {"backtesting", "estimators", "io", "sample", "selection", "simulation"}
)
