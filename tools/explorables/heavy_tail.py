"""What a heavy tail is: the same thousand draws, as the index grows."""

from functools import cache

import numpy as np

from evtcore.models import Pareto
from explorables.drawing import BLUE, ORANGE, Plane, axis, only, rounded
from explorables.model import Control, Explorable, Panel, lookup

N, SEED, TOP = 1000, 1, 50


def times(multiple: float) -> str:
    return f"{multiple:,.{int(multiple < 10)}f}"


def build() -> Explorable:
    indices = {i / 20: f"{i / 20:.2f}" for i in range(1, 21)}
    ends = ("almost light", "very heavy")
    xi = Control("xi", "Extreme value index ξ", indices, 0.6, ends=ends)
    uniforms = np.random.default_rng(SEED).random(N)
    largest = int(uniforms.argmax())

    @cache
    def values(index: float) -> np.ndarray:
        return Pareto(index).quantile(uniforms) / Pareto(index).quantile(0.5)

    def rare(index: float) -> float:
        return float(Pareto(index).isf(1 / N) / Pareto(index).quantile(0.5))

    def record(index: float) -> dict[str, list]:
        value = values(index)[largest]
        label = f"largest: {times(value)} \u00d7"
        shape = "triangle" if value > TOP else "circle"
        height = rounded([min(value, TOP)])
        return {"place": [largest], "height": height, "label": [label], "shape": [shape]}

    y = axis((0, TOP), range(0, TOP + 1, 10))
    y["axis"]["labelExpr"] = "datum.value ? datum.label + ' \u00d7' : '0'"
    plane = Plane(axis((-4, N + 3), title="1,000 random values, one spike each"), y)
    spike = {"x": "place", "y": "height"}
    side = {"align": "right", "dx": 4} if largest > N / 2 else {"align": "left", "dx": -4}
    layers = [
        plane.layer("values", "rule", spike, y2="height", color=BLUE, strokeWidth=1.1),
        only("stands_out", plane.layer("values", "point", spike, color=BLUE, size=22)),
        only("cut", plane.layer("values", "point", spike, color=BLUE, shape="triangle", size=90)),
        plane.layer("record", "rule", spike, y2="height", color=ORANGE, strokeWidth=2),
        plane.layer("record", "point", spike | {"shape": "shape"}, color=ORANGE, size=120),
        plane.layer(
            "record",
            "text",
            spike | {"text": "label"},
            color=ORANGE,
            dy=-15,
            fontSize=14,
            fontWeight="bold",
            **side,
        ),
    ]
    panel = Panel(
        "Each value, as a multiple of the typical one",
        "A thousand spikes. Most form a low carpet, and a few tower far above all the rest.",
        layers,
        height=300,
        margins=(26, 8, 28, 40),
    )
    return Explorable(
        title="Make the tail heavier",
        caption="These are 1,000 values from Pareto's law, and the typical value is its median. "
        "The luck of the draw stays the same, and only ξ changes. Slide it to the right: most "
        "values hardly move, while a few shoot off the chart.",
        controls=[xi],
        panels=[panel],
        tables={
            "values": {
                "place": list(range(N)),
                "height": lookup(lambda i: rounded(np.minimum(values(i), TOP), 2), xi),
                "stands_out": lookup(lambda i: (1 * (values(i) > 4)).tolist(), xi),
                "cut": lookup(lambda i: (1 * (values(i) > TOP)).tolist(), xi),
            },
            "record": lookup(record, xi),
        },
        readout="The largest value here is <b>{largest} times</b> the typical one. In the long "
        "run, one value in a thousand is more than <b>{rare} times</b> the typical one.",
        slots={
            "largest": lookup(lambda i: times(values(i).max()), xi),
            "rare": lookup(lambda i: times(rare(i)), xi),
        },
    )
