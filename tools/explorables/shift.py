"""A constant added to the data moves Hill's path, and leaves PORT's where it is."""

import numpy as np

import evtcore as ev
from explorables import drawing
from explorables.drawing import DASHED, DOTTED, FAINT, MUTED, Plane, axis, rounded, signed
from explorables.model import Control, Explorable, Key, Panel, lookup

LAW, N, SEED, Q, K, MOST = ev.models.Frechet(0.5), 1000, 1, 0, 100, 400


def build() -> Explorable:
    options = {i / 4: signed(i / 4, "+.2f") if i else "0" for i in range(-4, 21)}
    shift = Control("shift", "Constant added to every value", options, 2)
    x, ks = LAW.sample(N, rng=SEED), np.arange(1, MOST + 1)

    hill = Key("Hill", drawing.colour_of("H"))
    port = Key(f"PORT Hill, q = {Q}", drawing.colour_of("PORT"), DASHED)
    truth = Key("true ξ", MUTED, DOTTED)
    origins = Key("Hill's origin", hill.colour), Key("PORT's origin", port.colour, DASHED)
    sample = Plane(
        axis((-8, N + 8), title=f"{N:,} values, as drawn"), axis((-1, 12), range(0, 13, 3))
    )
    paths = Plane(
        axis((0, MOST), range(0, MOST + 1, 100), drawing.K_TITLE),
        axis((0, 1.2), (0, 0.25, 0.5, 0.75, 1)),
    )
    place = {"x": "place", "y": "value"}
    panels = [
        Panel(
            "The data, up to 12",
            "A cloud of values lifted above zero. PORT's origin lies along the foot of the cloud.",
            [
                sample.layer("sample", "point", place, color=FAINT, size=12, clip=True),
                sample.rule("fixed", origins[0], y="zero"),
                sample.rule("origin", origins[1], y="least"),
            ],
            origins,
            height=220,
        ),
        Panel(
            "The estimate of ξ",
            "After the shift Hill's path sinks far below the true index, while PORT's has stayed.",
            [
                paths.rule("fixed", truth, y="xi"),
                paths.curve("paths", "k", "hill", hill),
                paths.curve("paths", "k", "port", port),
            ],
            [hill, port, truth],
            height=220,
        ),
    ]
    return Explorable(
        title="Shift the data",
        caption=f"One sample of {N:,} values from the Fréchet law with ξ = {LAW.xi}. Hill's "
        f"estimator measures them from zero, and PORT with q = {Q} from the smallest of them. Add "
        "a constant, which cannot change ξ: Hill's path swings, while PORT's keeps still, and so "
        "keeps whatever bias it had.",
        controls=[shift],
        panels=panels,
        tables={
            "sample": {
                "place": list(range(N)),
                "value": lookup(lambda c: rounded(x + c, 2), shift),
            },
            "origin": {"least": lookup(lambda c: rounded([x.min() + c]), shift)},
            "paths": {
                "k": ks.tolist(),
                "hill": lookup(lambda c: rounded(ev.hill(x + c, k=ks)), shift),
                "port": lookup(lambda c: rounded(ev.hill(x + c, q=Q, k=ks)), shift),
            },
            "fixed": {"zero": [0], "xi": [LAW.xi]},
        },
        readout=f"At k = {K}, Hill's estimate is <b>{{hill}}</b> and PORT's is <b>{{port}}</b>.",
        slots={
            "hill": lookup(lambda c: f"{ev.hill(x + c)[K]:.3f}", shift),
            "port": lookup(lambda c: f"{ev.hill(x + c, q=Q)[K]:.3f}", shift),
        },
    )
