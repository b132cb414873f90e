"""The claims of ``port-mvrb``, on corrected Hill with PORT."""

import math

import numpy as np
import pandas as pd

from evtcore._checks import Floats
from evtcore.estimators.moments import hill
from evtcore.estimators.reduced_bias import corrected_hill
from evtcore.estimators.rho import fagh
from evtcore.estimators.second_order import SecondOrderRule, _excesses_beta, second_order
from evtcore.models import Burr, Frechet, Model
from evtcore.papers import port_mvrb
from evtcore.papers._claims import theorems
from evtcore.papers._claims.base import Claim, confirmed, span, tally, verdict
from evtcore.papers._claims.theorems import POWER, REGIONS, RUNS, SEED, SIZE, Q
from evtcore.papers._compare import decimals, rounding
from evtcore.papers._results import Folder, load
from evtcore.papers.huge_samples import ThinnedSamples
from evtcore.papers.population import FarTail
from evtcore.plots.notation import symbol
from evtcore.sample import Sample
from evtcore.selection.stability import ETA, Q_GRID

PAPER = "port-mvrb"
RULE = SecondOrderRule(beta_method="excesses", eta=ETA)
# With these, each of the five open regions of the paper's Theorem 7.1 has one law.
NEAR_BORDERS = (Frechet(0.75), Burr(0.75, -0.5))
WHOLE_SIZE, WHOLE_LEVEL, WHOLE_RUNS = 5000, 200, 200


def ignores_shift() -> Claim:
    def path(x: Floats, q: float | None) -> Floats:
        return corrected_hill(x, q=q, k=[50, 100, 200], second_order=RULE).to_numpy()

    held, evidence = theorems.invariance(path)
    return Claim(
        "PORT-MVRB ignores the origin of the data as well as their unit.",
        "Section 1.4",
        verdict(held),
        evidence,
    )


def _errors(model: Model) -> Floats:
    """Errors over xi/sqrt(k), at a k where PORT-Hill's bias is one of those."""
    law = model.port(Q)
    k, k1 = theorems.level(law, 1 / (1 - law.rho)), theorems.level(law, 1, power=2)
    samples = ThinnedSamples(model, SIZE, [k, k1], q=Q, runs=RUNS, rng=SEED)
    moments = [samples.moment(k1, j) for j in (1, 2, 3, 4)]
    rho = fagh(moments, 0)
    beta = _excesses_beta(moments, rho, ETA, (SIZE / k1) ** rho)
    estimates = samples.moment(k) * (1 - beta * (SIZE / k) ** rho / (1 - rho))
    return np.asarray((estimates / model.xi - 1) * math.sqrt(k))


def _whole_sample_biases(model: Model) -> list[float]:
    """The mean errors of PORT-MVRB and PORT-Hill in the same unit, at a realistic size."""
    samples = Sample.batch(model.sample((WHOLE_RUNS, WHOLE_SIZE), rng=SEED))
    corrected = corrected_hill.batch(samples, q=Q, k=WHOLE_LEVEL, second_order=RULE)
    plain = hill.batch(samples, q=Q, k=WHOLE_LEVEL)
    return [(each.mean() / model.xi - 1) * math.sqrt(WHOLE_LEVEL) for each in (corrected, plain)]


def limit() -> Claim:
    held, means, spreads = theorems.normal_limit([_errors(law) for law in REGIONS], mean=0)
    corrected, plain = np.abs([_whole_sample_biases(law) for law in REGIONS]).T
    return Claim(
        r"With $\rho$ and $\beta$ estimated at a large $k_1$, PORT-MVRB has a normal limit with "
        "Hill's variance, and without PORT-Hill's bias.",
        "Section 4.2, the first part of Theorem 4.2",
        verdict(held),
        f"For one law in each of R1, R2 and R3 we simulate {RUNS:,} samples with "
        rf"$n = 10^{{{POWER}}}$, at a $k$ where PORT-Hill's bias is one unit of $\xi/\sqrt k$. "
        f"In those units our bias is at most {np.abs(means).max():.2f} in size and our standard "
        f"deviation is {span(spreads)}, where the theorem has 0 and 1. With $n = {WHOLE_SIZE}$, "
        f"$k = {WHOLE_LEVEL}$ and the paper's practical $k_1$, a bias of "
        f"{span(corrected, '.1f')} units remains, against {span(plain, '.1f')} for PORT-Hill.",
    )


def _power(model: Model) -> float:
    """The power of A_q at which the bias falls, with known parameters and on exact quantiles."""
    law = model.port(Q)
    near, far = (FarTail(law, (size / abs(law.beta)) ** (1 / law.rho)) for size in (1e-3, 1e-4))
    return math.log10(abs(near.hill_bias(corrected=True) / far.hill_bias(corrected=True)))


def remaining_bias() -> Claim:
    laws = (*REGIONS, *NEAR_BORDERS)
    powers = [_power(law) for law in laws]
    listed = [
        f"{power:.2f} for {symbol(repr(law))}" for law, power in zip(laws, powers, strict=True)
    ]
    return Claim(
        "With known parameters, the bias that remains is of the second order in every region: for "
        "the usual laws, of the order of $A_q^2$.",
        "Section 4.1, Theorem 4.1",
        verdict(confirmed(np.divide(powers, 2))),
        "On exact quantiles, the bias falls like a power of $A_q$ that should be 2. It is "
        f"{', '.join(listed[:-1])} and {listed[-1]}. The last two laws lie near a border between "
        "regions, where [a term that the paper omits](#erratum-o2) leads; any power above 1 is "
        "still a gain on PORT-Hill.",
    )


def betas_agree() -> Claim:
    pairs = [
        (second_order(x, q=q, beta_method="excesses", eta=ETA).beta, second_order(x, q=q).beta)
        for x in (Sample(port_mvrb.returns(series)) for series in port_mvrb.SERIES)
        for q in Q_GRID
    ]
    moments, spacings = np.transpose(pairs)
    return Claim(
        r"With a suitable $\eta$, the estimator $\hat\beta_M$ of the theorems comes close to the "
        r"$\hat\beta_V$ of earlier simulations.",
        "Remark 5.1 and Section 6",
        verdict(confirmed(moments / spacings)),
        rf"On the euro's returns, with the paper's $\eta = {ETA}$, the {len(pairs)} pairs of "
        f"estimates differ by at most {np.abs(moments - spacings).max():.3f}, or "
        f"{np.abs(moments / spacings - 1).max():.1%}. Our copy of the paper has 0.0015 for the "
        "largest gap, [possibly for 0.015](#erratum-s7).",
    )


def euro(cells: pd.DataFrame) -> Claim:
    outcome = ["q", "k", "xi", "ci99_low", "ci99_high"]
    rows = cells[(cells["estimator"] == "stability") & cells["statistic"].isin(outcome)]
    ours = rows["as_written"]
    held = tally(rounding(rows["value"]) - (rows["value"].astype(float) - ours).abs())
    shown = rows.assign(
        ours=[
            f"{value:.{decimals(text)}f}" for value, text in zip(ours, rows["value"], strict=True)
        ]
    )

    def told(series: str) -> str:
        own = shown[shown["model"] == series].set_index("statistic")
        return ", where the paper has ".join(
            "{xi} ({ci99_low} to {ci99_high})".format(**own[name]) for name in ("ours", "value")
        )

    return Claim(
        "On the euro's daily returns, the stability of the path leads to a PORT estimate, and to "
        "an index near 1/4 against both the dollar and the pound.",
        "Section 5",
        verdict(held),
        f"Against the dollar, our estimate and its 99% interval are {told('EUSD')}; against the "
        f"pound they are {told('EGBP')}. With the chosen $q$ and $k$, {held.held} of these "
        f"{held.total} numbers agree to every printed digit. The last digits depend on [which end "
        "of the period is cut](#port-mvrb-differences) to give the paper's $n$.",
    )


def claims(folder: Folder) -> list[Claim]:
    cells = load(PAPER, folder=folder)
    return [ignores_shift(), limit(), remaining_bias(), betas_agree(), euro(cells)]
