r"""Closed forms for standard deviation, bias, optimal k and efficiency.

Every function broadcasts over arrays. Throughout, :math:`A = \xi\beta (n/k)^\rho`,
:math:`B = \beta' (n/k)^{\rho'}`, and :math:`D = \chi/U(n/k)` for the model's q-quantile
:math:`\chi`. That stands for the random PORT threshold if 0 < q < 1 and the density at
:math:`\chi` is positive. For q = 0 it may not: see :meth:`evtcore.models.Model.port`.

An estimator of the index has the error :math:`\sigma Z/\sqrt k + bA`, for a standard normal Z.
One of rho has :math:`\sigma Z/(\sqrt k A) + bA`, and its functions begin with ``rho_``. A bias of
zero gives an infinite optimal k or efficiency: the next order of the expansion would be needed.

Examples
--------
>>> from evtcore.asymptotics import areff, hill, mop, optimal_p
>>> best = mop(0.5, -1, p=optimal_p(0.5, -1))
>>> float(areff(best, hill(0.5, -1), -1).round(4))
1.0184
"""

from evtcore.asymptotics._grid import Limit, ThirdOrder
from evtcore.asymptotics.efficiency import (
    amse,
    areff,
    hall_level,
    lmse,
    optimal_level,
    rho_amse,
    rho_areff,
    rho_lmse,
    rho_optimal_level,
)
from evtcore.asymptotics.index import corrected_hill, hill, ml, mop, mp, optimal_p
from evtcore.asymptotics.port import (
    port_corrected_hill_bias,
    port_hill_bias,
    port_mop_bias,
    port_second_order_bias,
    region,
    shifted_parameters,
)
from evtcore.asymptotics.rivals import (
    epd,
    generalized_hill,
    kernel,
    mixed_moment,
    moment,
    pickands,
    pwm,
    trimmed_hill,
    truncated_hill,
)
from evtcore.asymptotics.second_order import a0, beta_expansion, rho_expansion, rho_limit, tau0

__all__ = [
    "Limit",
    "ThirdOrder",
    "a0",
    "amse",
    "areff",
    "beta_expansion",
    "corrected_hill",
    "epd",
    "generalized_hill",
    "hall_level",
    "hill",
    "kernel",
    "lmse",
    "mixed_moment",
    "ml",
    "moment",
    "mop",
    "mp",
    "optimal_level",
    "optimal_p",
    "pickands",
    "port_corrected_hill_bias",
    "port_hill_bias",
    "port_mop_bias",
    "port_second_order_bias",
    "pwm",
    "region",
    "rho_amse",
    "rho_areff",
    "rho_expansion",
    "rho_limit",
    "rho_lmse",
    "rho_optimal_level",
    "shifted_parameters",
    "tau0",
    "trimmed_hill",
    "truncated_hill",
]
