"""The choice of k: few values give noise, and many give bias."""

import numpy as np

import evtcore as ev
from explorables import drawing
from explorables.drawing import BLUE, DASHED, DOTTED, FAINT, MUTED, ORANGE, Plane, axis, rounded
from explorables.model import Control, Explorable, Key, Panel, lookup

LAW, N, SEED, RUNS, MOST = ev.models.Frechet(0.5), 500, 1, 2000, 400


def build() -> Explorable:
    options = {each: str(each) for each in range(5, MOST + 1, 5)}
    k = Control("k", "Number of order statistics k", options, 30, ends=("noisy", "biased"))
    x, ks = LAW.sample(N, rng=SEED), np.arange(1, MOST + 1)
    ordered, path = np.sort(x)[::-1], ev.hill(x, k=ks)
    study = ev.simulate(LAW, N, {"H": ev.hill}, runs=RUNS, replicates=1, seed=SEED, progress=False)
    errors = study.paths.loc["H"].loc[ks]
    errors["bias"] = errors["mean"] - LAW.xi
    errors["sd"] = np.sqrt(errors["rmse"] ** 2 - errors["bias"] ** 2)
    by_k = errors[["bias", "sd", "rmse"]].assign(k=ks, hill=path, threshold=ordered[ks])

    hill, truth = Key("Hill", drawing.colour_of("H")), Key("true ξ", MUTED, DOTTED)
    threshold, cursor = Key("threshold", ORANGE), Key("k", ORANGE)
    parts = {
        "bias": Key("bias", "light-dark(#aa4499, #e08fd3)", DASHED),
        "sd": Key("SD", BLUE, DOTTED),
        "rmse": Key("RMSE", drawing.TEXT),
    }
    along = axis((0, MOST), range(0, MOST + 1, 100), drawing.K_TITLE)
    sizes = axis((0.3, 1.2 * x.max()), (0.5, 1, 2, 5, 10, 20, 50), type="log")
    sample = Plane(axis((-8, N + 8), title=f"{N} values, as drawn"), sizes)
    paths = Plane(along, axis((0.2, 0.9), (0.3, 0.5, 0.7, 0.9)))
    error = Plane(along, axis((-0.01, 0.25), (0, 0.1, 0.2)))
    place = {"x": "place", "y": "value"}
    panels = [
        Panel(
            "The sample, on a log scale",
            "A cloud of 500 values, in which those above the threshold are marked.",
            [
                sample.layer("sample", "point", place, color=FAINT, size=12),
                drawing.only("top", sample.layer("sample", "point", place, color=ORANGE, size=20)),
                sample.rule("chosen", threshold, y="threshold"),
            ],
            [Key("top k", ORANGE, glyph="●"), threshold],
            height=210,
        ),
        Panel(
            "Its estimate of ξ",
            "Hill's path is erratic at small k, and climbs away from the true index at large k.",
            [
                paths.rule("truth", truth, y="xi"),
                paths.rule("chosen", cursor, x="k"),
                paths.curve("by_k", "k", "hill", hill, strokeWidth=1.5),
                paths.dot("chosen", "k", "hill", ORANGE),
            ],
            [hill, truth],
            height=210,
        ),
        Panel(
            "The error in many samples",
            "As k grows the standard deviation falls and the bias rises, so the RMSE has a valley.",
            [
                error.rule("chosen", cursor, x="k"),
                *(error.curve("by_k", "k", name, key) for name, key in parts.items()),
                *(error.dot("chosen", "k", name, key.colour) for name, key in parts.items()),
            ],
            list(parts.values()),
            height=210,
        ),
    ]
    return Explorable(
        title="Choose k: noise against bias",
        caption=f"One sample of {N} values from the Fréchet law with ξ = {LAW.xi}, and the errors "
        f"of Hill's estimator in {RUNS:,} such samples. A larger k lowers the threshold, which "
        "shrinks the standard deviation (SD) and adds bias. Find the k at which the root mean "
        "squared error (RMSE) is least.",
        controls=[k],
        panels=panels,
        tables={
            "sample": {
                "place": list(range(N)),
                "value": rounded(x),
                "top": lookup(lambda k: (1 * (x > ordered[k])).tolist(), k),
            },
            "by_k": {name: rounded(column) for name, column in by_k.items()},
            "chosen": lookup(lambda k: by_k.loc[[k]].round(4).to_dict("list"), k),
            "truth": {"xi": [LAW.xi]},
        },
        readout="The top {k} values lie above {threshold}, and give the estimate <b>{hill}</b>. "
        "Over many samples the bias is <b>{bias}</b>, the standard deviation <b>{sd}</b>, and the "
        "RMSE <b>{rmse}</b>.",
        slots={
            name: lookup(lambda k, name=name: drawing.signed(by_k[name][k], ".3f"), k)
            for name in ("threshold", "hill", *parts)
        },
    )
