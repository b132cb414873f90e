"""The normal limit that the two PORT-MOp papers share, for the index and for the VaR."""

import math

import numpy as np

from evtcore import asymptotics
from evtcore._checks import Floats
from evtcore.models import Model
from evtcore.papers._claims.base import Tally, span
from evtcore.papers._claims.theorems import (
    POWER,
    REGIONS,
    RUNS,
    SEED,
    SIZE,
    Q,
    level,
    normal_limit,
)
from evtcore.papers._mop import SHARES
from evtcore.papers.huge_samples import ThinnedSamples

SHARE = SHARES["Hp1"]  # p xi for the papers' first order, which has a normal limit
REACH = 100  # r is 10 to this power, since the VaR's other errors fade only like 1/ln r


def _errors(model: Model, *, of_var: bool) -> Floats:
    """Errors over the theorem's standard deviation, at a k where its bias is +1 of those."""
    law, p = model.port(Q), SHARE / model.xi
    sigma, bias = map(float, asymptotics.mop(law.xi, law.rho, p))
    k = level(law, bias * law.xi / sigma)
    samples = ThinnedSamples(model, SIZE, [k], q=Q, runs=RUNS, rng=SEED)
    estimates, unit = samples.mop(k, p), math.copysign(sigma, law.beta) / math.sqrt(k)
    if not of_var:
        return (estimates - model.xi) / unit
    prob = k / SIZE / 10.0**REACH
    relative = samples.value_at_risk(k, prob, estimates) / model.isf(prob) - 1
    return np.asarray(relative / (REACH * math.log(10) * unit))


def check(*, of_var: bool) -> tuple[Tally, str]:
    """The tally of the limit's mean and standard deviation in each region, and the evidence."""
    held, means, spreads = normal_limit([_errors(law, of_var=of_var) for law in REGIONS], mean=1)
    reach = f", $r = 10^{{{REACH}}}$" if of_var else ""
    return held, (
        f"For one law in each of R1, R2 and R3 we simulate {RUNS:,} samples with "
        rf"$n = 10^{{{POWER}}}${reach} and $p\xi = {SHARE}$, at a $k$ where the stated bias "
        f"equals the stated standard deviation. Our bias is {span(means)} times the stated one, "
        f"and our standard deviation {span(spreads)} times."
    )
