"""The claims of ``rho-comparison``, on three estimators of rho. It has formulas, and no tables."""

import numpy as np

from evtcore import asymptotics
from evtcore._checks import Floats
from evtcore.models import Burr, Frechet, Student
from evtcore.papers import as_printed
from evtcore.papers._claims.base import TOLERANCE, Claim, confirmed, span, tally, verdict
from evtcore.papers._results import Folder
from evtcore.papers.population import FarTail

TUNED = ("fagh", "cg")
TAUS = (-1, -0.5, 0, 0.5, 1)
# The plane of the book's maps. We do not know the extent of the paper's.
ZETA, RHO = np.meshgrid(np.linspace(0, 2, 160), np.linspace(-3, -0.01, 160))
USUAL, NEAR_ZERO = ZETA > 0.5, -0.1
MAP = rf"$0 \le \zeta \le {ZETA.max():g}$ and ${RHO.min():g} \le \rho < 0$"


def _limit(method: str, tau: float = 0) -> asymptotics.Limit:
    return asymptotics.rho_limit(method, 1, RHO, ZETA, tau=tau)


def _log_areff(first: asymptotics.Limit, second: asymptotics.Limit) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log(asymptotics.rho_areff(first, second, RHO))


def constants() -> Claim:
    law = Burr(1, -0.5)
    coarse, fine = FarTail(law, 1e5, 2000), FarTail(law, 1e5, 50_000)
    stated = {name: asymptotics.rho_limit(name, law.xi, law.rho, law.zeta) for name in TUNED}
    stated["fh"] = as_printed.fh_limit(law.xi, law.rho, law.zeta)
    biases = {name: fine.rho_bias(name) / fine.a for name in stated}
    ratios = [coarse.rho_sigma(name) / stated[name].sigma for name in stated]
    ratios += [biases[name] / stated[name].bias for name in stated]
    held = confirmed(ratios)
    return Claim(
        r"The errors of FAGH, CG and FH are about $\sigma Z_k/(\sqrt k\,A) + bA$, with the six "
        "constants that the paper gives.",
        "Section 3, Theorem 1",
        verdict(held),
        f"On exact quantiles of Burr({law.xi:g}, \u2212{-law.rho:g}), {held.held} of the "
        f"{held.total} constants hold. The bias constant of FH is ${biases['fh']:.2f}$, where "
        f"[the printed formula](#erratum-m1) gives ${stated['fh'].bias:.2f}$. The others are "
        f"{span(ratios[:-1])} times the printed ones.",
    )


def least_variance() -> Claim:
    fagh, cg = (_limit("fh").sigma / _limit(name).sigma for name in TUNED)
    return Claim(
        r"FH has the least variance of the three, for every $\rho$.",
        "Section 4.1",
        verdict(tally(1 - np.r_[fagh, cg])),
        rf"For $\rho$ from ${RHO.min():g}$ to ${RHO.max():g}$, its standard deviation is "
        f"{span(fagh, '.4f')} times FAGH's and {span(cg, '.4f')} times CG's. The second ratio "
        rf"peaks near $\rho = {RHO.flat[cg.argmax()]:.2f}$, where the paper has $-0.725$.",
    )


def best_tau() -> Claim:
    shares = []
    for law in (Burr(1, -0.5), Frechet(1), Student(4)):
        tail = FarTail(law, 1e-3 ** (1 / law.rho))
        fh = asymptotics.rho_limit("fh", law.xi, law.rho, law.zeta).bias * tail.a
        taus = {name: float(asymptotics.tau0(name, law.rho, law.zeta)) for name in TUNED}
        shares += [abs(tail.rho_bias(name, tau) / fh) for name, tau in taus.items()]
    return Claim(
        r"FAGH and CG each have a $\tau_0$ that removes their bias. With it they beat FH, with "
        r"each at its best $k$, unless $\zeta = 1/2$.",
        "Sections 4.1 and 4.2",
        verdict(tally(TOLERANCE - np.array(shares))),
        r"On exact quantiles of a Burr, a Fréchet and a Student law, the bias at the printed "
        rf"$\tau_0$ is at most {max(shares):.2%} of FH's, where the paper has 0 in the limit. "
        r"A user does not know $\tau_0$, which depends on $\rho$ and $\zeta$.",
    )


def windows() -> Claim:
    ratios = [asymptotics.a0(name, RHO, ZETA) / as_printed.a0(name, RHO, ZETA) for name in TUNED]
    held = confirmed(ratios)
    return Claim(
        r"They beat FH just when $\tau$ is within $a_0$ of $\tau_0$, for the half-widths $a_0$ "
        "that the paper gives.",
        "Section 4.2, equations (21) and (22)",
        verdict(held),
        "Both formulas [inherit the misprinted bias of FH](#erratum-m3). Over the plane of "
        f"{MAP}, the true half-width is {span(ratios)} times the printed one, and within "
        f"{TOLERANCE:.0%} of it on {held.held / held.total:.0%} of the area.",
    )


def fh_beats_default() -> Claim:
    ours, printed = (
        _log_areff(fh, _limit("fagh")) for fh in (_limit("fh"), as_printed.fh_limit(1, RHO, ZETA))
    )
    edge = USUAL & (RHO >= NEAR_ZERO)

    def shares(margins: Floats, printed_margins: Floats) -> str:
        return f"{np.mean(margins > 0):.0%}, against {np.mean(printed_margins > 0):.0%}"

    return Claim(
        r"With each at its best $k$, FH beats FAGH with $\tau = 0$ everywhere but for $\rho$ "
        "near 0 and around the line on which FAGH has no bias.",
        "Section 4.2, Figure 10",
        verdict(tally(ours[USUAL]), tally(printed[USUAL]), every=False),
        r"We judge this among the usual laws, with $\zeta > 1/2$, where FH's share of our plane is "
        f"{shares(ours[USUAL], printed[USUAL])} with [its misprinted bias](#erratum-m1). Over the "
        f"whole plane of {MAP} it is {shares(ours, printed)}. For the usual laws "
        rf"with $\rho \ge {NEAR_ZERO}$, the paper's exception, it is "
        f"{shares(ours[edge], printed[edge])}.",
    )


def fagh_beats_cg() -> Claim:
    shares = np.array(
        [np.mean(_log_areff(_limit("fagh", tau), _limit("cg", tau))[USUAL] > 0) for tau in TAUS]
    )
    listed = [rf"{share:.0%} for $\tau = {tau}$" for tau, share in zip(TAUS, shares, strict=True)]
    return Claim(
        r"For a fixed $\tau$, and with each at its best $k$, FAGH beats CG over a wide region of "
        r"the usual laws, which have $\zeta > 1/2$.",
        "Section 4.2, Figures 11 to 15",
        verdict(tally(shares - 0.5)),
        r"We read a wide region as more than half of our plane beyond $\zeta = 1/2$; the paper "
        f"gives no share. FAGH's is {', '.join(listed[:-1])} and {listed[-1]}.",
    )


def claims(folder: Folder) -> list[Claim]:
    """The claims rest on no stored result, so the folder is not read."""
    return [
        constants(),
        least_variance(),
        best_tau(),
        windows(),
        fh_beats_default(),
        fagh_beats_cg(),
    ]
