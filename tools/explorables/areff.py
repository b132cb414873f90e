"""The efficiency of one estimator of rho against another, over the plane of laws."""

import base64
import io
from functools import cache

import numpy as np
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from PIL import Image

from evtcore import asymptotics
from evtcore.models import Frechet, Student
from evtcore.plots.surfaces import EFFICIENCIES, surface
from explorables.drawing import DASHED, DOTTED, TEXT, Plane, axis, rounded, signed
from explorables.model import Control, Explorable, Key, Panel, Spec, lookup

Pair = tuple[str, str]
PAIRS = (("fagh", "fh"), ("cg", "fh"), ("fagh", "cg"))
ZETAS, RHOS = np.arange(41) / 20, np.arange(-30, 0) / 10  # where the value can be read
PIXELS = 480  # along each side of the map
RHO = "\u03c1"


def efficiency(pair: Pair, tau: float, rhos: np.ndarray, zetas: np.ndarray) -> np.ndarray:
    """A row for each rho, and a column for each zeta."""
    rho = rhos[:, None]
    first, second = (
        asymptotics.rho_limit(method, 1, rho, zetas, **({} if method == "fh" else {"tau": tau}))
        for method in pair
    )
    return asymptotics.rho_areff(first, second, rho)


def book_colours() -> list[str]:
    """Those of the book's own maps, from the lowest band to the highest."""
    ends = np.array([0.0, 1.0])
    mesh = surface(Figure().subplots(), ends, ends, np.array([ends, ends + 1]))
    return [to_hex(mesh.cmap(band)) for band in range(len(EFFICIENCIES) + 1)]


def image(pair: Pair, tau: float, colours: list[str]) -> str:
    centres = (np.arange(PIXELS) + 0.5) / PIXELS
    bands = np.digitize(efficiency(pair, tau, -3 * centres, 2 * centres), EFFICIENCIES)
    picture, file = Image.fromarray(bands.astype(np.uint8)), io.BytesIO()
    picture.putpalette(bytes.fromhex("".join(colours).replace("#", "")))
    picture.save(file, "png")
    return f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"


def in_words(value: float) -> str:
    if np.isnan(value):
        return "undefined"
    return "over 100" if value > 100 else f"{value:.2f}"


def layers() -> list[Spec]:
    plane = Plane(axis((0, 2), (0, 0.5, 1, 1.5, 2), "ζ"), axis((-3, 0), (-3, -2, -1, 0), RHO))
    plane.axes["y"]["axis"] |= {"titleAngle": 0, "titlePadding": 12, "titleFontSize": 15}
    plane.axes["x"]["axis"] |= {"titlePadding": 2, "titleFontSize": 15}
    place = {"x": "zeta", "y": "rho"}
    whole = {"width": {"expr": "width"}, "height": {"expr": "height"}, "aspect": False}
    drawn = [plane.layer("map", "image", place | {"url": "url"}, **whole)]
    for law, dashes in (("burr", DASHED), ("student", DOTTED)):
        line = {"x": law, "y": "rho", "order": "rho"}
        drawn += [
            plane.layer("laws", "line", line, color="white", strokeWidth=3.5, opacity=0.8),
            plane.layer("laws", "line", line, color="black", strokeDash=dashes, strokeWidth=1.5),
        ]
    ring = {"filled": False, "size": 220}
    bar = {"x": {"expr": "width + 10"}, "x2": {"expr": "width + 22"}}
    return [
        *drawn,
        plane.layer(
            "frechet", "point", place, shape="diamond", color="black", stroke="white", size=130
        ),
        plane.layer("chosen", "point", place, color="white", strokeWidth=6, **ring),
        plane.layer("chosen", "point", place, color="black", strokeWidth=2.5, **ring),
        plane.layer("bands", "rect", {"y": "low", "y2": "high", "color": "colour"}, **bar),
        plane.layer(
            "bands", "text", {"y": "high", "text": "edge"}, x=bar["x2"], dx=4, align="left"
        ),
    ]


def build() -> Explorable:
    names = {pair: " against ".join(map(str.upper, pair)) for pair in PAIRS}
    pair = Control("pair", "Estimators", names, PAIRS[0], "select")
    tau = Control("tau", "Tuning τ", {i / 4: signed(i / 4) for i in range(-6, 7)}, 0)
    zeta = Control("zeta", "The law's ζ", {i: f"{z:.2f}" for i, z in enumerate(ZETAS)}, 20)
    rho = Control("rho", f"The law's {RHO}", {i: signed(r, ".1f") for i, r in enumerate(RHOS)}, 20)
    colours, frechet = book_colours(), Frechet(1)
    along, edges = np.linspace(-3, -0.01, 50), np.linspace(-3, 0, len(colours) + 1)
    rows, columns = np.indices((len(RHOS), len(ZETAS))).reshape(2, -1)

    @cache
    def values(pair: Pair, tau: float) -> np.ndarray:
        return efficiency(pair, tau, RHOS, ZETAS)

    panel = Panel(
        "AREFF: the first estimator wins in the orange, and the second in the purple",
        "A map of the plane of zeta and rho. FAGH beats FH in a wedge, and loses elsewhere.",
        layers(),
        [
            Key("Burr, GP", TEXT, DASHED),
            Key("Student", TEXT, DOTTED),
            Key("Fréchet", TEXT, glyph="◆"),
            Key("your law", TEXT, glyph="○"),
        ],
        height=340,
        margins=(10, 54, 40, 42),
        picks="grid",
    )
    return Explorable(
        title=f"Which estimator of {RHO} wins where?",
        caption="Each point is a class of laws, and its colour is the AREFF: the second "
        "estimator's least error over the first's, in the limit, with the corrected bias of FH. "
        "Move τ, which tunes FAGH and CG, and follow the ridge on which the first has no bias. "
        "Point at the map, tap it or use the two sliders to read a value.",
        controls=[pair, tau, zeta, rho],
        panels=[panel],
        tables={
            "map": {
                "zeta": [1],
                "rho": [-1.5],
                "url": lookup(lambda pair, tau: [image(pair, tau, colours)], pair, tau),
            },
            "laws": {
                "rho": rounded(along),
                "burr": [1] * len(along),
                "student": rounded([Student(-2 / each).zeta for each in along]),
            },
            "frechet": {"zeta": [frechet.zeta], "rho": [frechet.rho]},
            "chosen": {
                "zeta": lookup(lambda i: [ZETAS[i]], zeta),
                "rho": lookup(lambda i: [RHOS[i]], rho),
            },
            "bands": {
                "low": rounded(edges[:-1]),
                "high": rounded(edges[1:]),
                "colour": colours,
                "edge": [*(f"{edge:.3g}" for edge in EFFICIENCIES), ""],
            },
            "grid": {
                "x": rounded(ZETAS[columns]),
                "y": rounded(RHOS[rows]),
                "zeta": columns.tolist(),
                "rho": rows.tolist(),
            },
        },
        readout=f"At ζ = {{zeta}} and {RHO} = {{rho}}, with τ = {{tau}}, the AREFF of {{pair}} is "
        "<b>{areff}</b>.",
        slots={
            "areff": lookup(
                lambda pair, tau, i, j: in_words(values(pair, tau).item(i, j)), pair, tau, rho, zeta
            )
        },
    )
