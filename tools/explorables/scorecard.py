"""The scorecard, in which each mark shows its cell and leads to its table."""

from functools import cache
from typing import Any

import pandas as pd

from evtcore import book, papers
from explorables.drawing import BLUE, GRID, MUTED, ORANGE, TEXT, Plane, axis, name_of, only, rounded
from explorables.model import Control, Explorable, Key, Panel, Spec, lookup

SCORES = {name: name_of(name) for name in ("as_written", "identified", "reconstructed")}
CROSS = "M-1 -.6L-.6 -1L0 -.4L.6 -1L1 -.6L.4 0L1 .6L.6 1L0 .4L-.6 1L-1 .6L-.4 0Z"
MARKS = {
    "agrees": (BLUE, "circle", "●"),
    "differs": (ORANGE, CROSS, "✖\ufe0e"),
    "is unspecified": (MUTED, "square", "■"),
}
LINE, LINES = 20, 31  # marks to a line of the overview, and room for lines
ROWS = 10  # a table with fewer does not fill its panel


def table_name(table: str) -> str:
    return "the text" if table == "text" else f"Table {table}"


def described(cell: Any, fields: list[str]) -> str:
    def text(name: str) -> str:
        value = getattr(cell, name)
        if name in ("n", "q"):
            return "" if pd.isna(value) else f"{name} = {value:g}"
        return name_of(value)

    return ", ".join(filter(None, map(text, fields)))


@cache
def cells_of(paper: str) -> pd.DataFrame:
    """With the place of each in the overview, and its row and column in its table."""
    parts, line = [], 0.0
    for number, (_, cells) in enumerate(papers.load(paper).groupby("table", sort=False)):
        fields = ["model", "estimator", "q", "statistic"]
        varied = [name for name in ("n", *fields) if cells[name].nunique(dropna=False) > 1]
        across = next(name for name in ("n", "model", "q") if name in varied)
        down = [name for name in varied if name != across]
        if len(cells.drop_duplicates(down)) == cells["statistic"].nunique():  # it says it all
            down = ["statistic"]
        place = pd.Series(range(len(cells)), cells.index)
        parts.append(
            cells.assign(
                number=number,
                place=place,
                x=place % LINE,
                y=line + place // LINE,
                row=[described(cell, down) for cell in cells.itertuples()],
                column=[described(cell, [across]) or "no PORT" for cell in cells.itertuples()],
                name=[described(cell, [*fields, "n"]) for cell in cells.itertuples()],
            )
        )
        line = parts[-1]["y"].max() + 1.9
    cells = pd.concat(parts)
    stretch = min(LINES / line, 3)  # so that a short paper leaves no great gap
    return cells.assign(y=(cells["y"] + 0.5) * stretch - 0.3, margin=0.8 * stretch)


@cache
def table_of(paper: str, number: int) -> pd.DataFrame:
    """With each cell's place in the close-up, as shares of its width and height."""
    cells = cells_of(paper)
    cells = cells[cells["number"] == number]
    (i, rows), (j, columns) = pd.factorize(cells["row"]), pd.factorize(cells["column"])
    return cells.assign(
        x=rounded((j + 0.5) / len(columns)), y=rounded((i + 0.5) / max(len(rows), ROWS))
    )


@cache
def records(paper: str, number: int) -> list[dict]:
    return table_of(paper, number).to_dict("records")


def verdict(cell: dict, score: str) -> str:
    if cell[f"{score}_agrees"]:
        return "agrees"
    return "is unspecified" if score == "as_written" and cell["unspecified"] else "differs"


def ours(cell: dict, score: str) -> str:
    """To as many decimals as were printed."""
    return f"{cell[score]:.{len(cell['value'].partition('.')[2])}f}"


def marks(cells: pd.DataFrame, score: str) -> dict[str, list]:
    """A column for each kind of mark, with 1 for the cells that have it."""
    verdicts = [verdict(cell, score) for cell in cells.to_dict("records")]
    return {kind: [int(each == kind) for each in verdicts] for kind in MARKS}


def overview(paper: str, score: str) -> dict[str, list]:
    cells = cells_of(paper)
    columns = cells[["x", "y"]].round(1).assign(table=cells["number"], cell=cells["place"])
    return columns.to_dict("list") | marks(cells, score)


def close_up(paper: str, number: int, score: str) -> dict[str, list]:
    cells = table_of(paper, number)
    columns = cells[["x", "y"]].assign(cell=cells["place"])
    return columns.to_dict("list") | marks(cells, score)


def headings(paper: str, number: int, name: str) -> dict[str, list]:
    return table_of(paper, number).drop_duplicates(name)[["x", "y", name]].to_dict("list")


def column_headings(paper: str, number: int) -> dict[str, list]:
    """Only the values fit above the columns, so their name goes in the corner."""
    found = headings(paper, number, "column")
    texts = [text.replace("no PORT", "q = none").rpartition(" = ") for text in found["column"]]
    names, signs, values = zip(*texts, strict=True)
    return {
        "x": found["x"],
        "text": list(values),
        "corner": [names[0] + signs[0]] + [""] * len(texts),
    }


def extents(paper: str) -> pd.DataFrame:
    cells = cells_of(paper)
    by_table, margin = cells.groupby("table", sort=False)["y"], cells["margin"].iloc[0]
    return pd.DataFrame(
        {"top": by_table.min() - margin, "y": by_table.mean(), "end": by_table.max() + margin}
    )


def panels() -> list[Panel]:
    whole = Plane(axis((-0.8, LINE - 0.2)), axis((LINES, -1.4)))
    one = Plane(axis((0, 1)), axis((1, 0)))
    place = {"x": "x", "y": "y"}

    def drawn(plane: Plane, table: str, size: int) -> list[Spec]:
        return [
            only(kind, plane.layer(table, "point", place, color=colour, shape=shape, size=size))
            for kind, (colour, shape, _) in MARKS.items()
        ]

    slanted = {"angle": 320, "align": "left", "dx": -4}
    ring = {"filled": False, "color": TEXT, "size": 480, "strokeWidth": 2}
    return [
        Panel(
            "Every number of the paper",
            "A block of marks for each table. Dots agree with the print, and crosses differ.",
            [
                whole.layer("band", "rect", {"y": "top", "y2": "end"}, color=GRID, cornerRadius=4),
                whole.layer("names", "text", {"y": "y", "text": "text"}, x=-6, align="right"),
                *drawn(whole, "overview", 50),
            ],
            height=390,
            margins=(2, 4, 2, 58),
            picks="overview",
            follows_mouse=False,
        ),
        Panel(
            "The chosen table",
            "The marks of one table in rows and columns, with a ring around the chosen cell.",
            [
                one.layer(
                    "rows", "text", {"y": "y", "text": "row"}, x=-2, align="right", fontSize=11
                ),
                one.layer("columns", "text", {"x": "x", "text": "text"}, y=-8, **slanted),
                one.layer("columns", "text", {"text": "corner"}, x=-4, y=-10, align="right"),
                *drawn(one, "close_up", 130),
                one.layer("chosen", "point", place, **ring),
            ],
            height=390,
            margins=(36, 10, 2, 156),
            picks="close_up",
        ),
    ]


def build() -> Explorable:
    names = {name: book.cited(name) for name in papers.scorecard().query("printed > 0").index}
    paper = Control("paper", "Paper", names, "port-mop-evi", "select")
    score = Control("score", "Score", SCORES, "as_written", "radio")
    tables = lookup(lambda p: dict(enumerate(map(table_name, extents(p).index))), paper)
    table = Control("table", "Which table", tables, 0)
    places = lookup(lambda p, t: dict(enumerate(table_of(p, t)["name"])), paper, table)
    cell = Control("cell", "Which cell", places, 0)

    def total(paper: str, score: str) -> str:
        agrees = cells_of(paper)[f"{score}_agrees"]
        return f"{agrees.sum()} of {len(agrees)}"

    def place(paper: str, number: int, i: int) -> dict[str, list]:
        return {name: [records(paper, number)[i][name]] for name in "xy"}

    def labels(paper: str) -> dict[str, list]:
        found = extents(paper)
        return {"y": rounded(found["y"]), "text": list(map(table_name, found.index))}

    one, scored = (paper, table, cell), (paper, table, cell, score)
    return Explorable(
        title="Look up any printed number",
        caption="Each mark is one number that a paper prints; a simulated one agrees if ours is "
        "within the Monte Carlo error. Tap or click a block to choose its table, and then a large "
        "mark to read that cell; the two sliders do the same. Change the score to see which cells "
        "the departures that we inferred would mend.",
        controls=[paper, score, table, cell],
        panels=panels(),
        keys=[Key(kind, colour, glyph=glyph) for kind, (colour, _, glyph) in MARKS.items()],
        tables={
            "overview": lookup(overview, paper, score),
            "names": lookup(labels, paper),
            "band": lookup(
                lambda p, t: extents(p).iloc[[t]].round(1).to_dict("list"), paper, table
            ),
            "close_up": lookup(close_up, paper, table, score),
            "rows": lookup(lambda p, t: headings(p, t, "row"), paper, table),
            "columns": lookup(column_headings, paper, table),
            "chosen": lookup(place, *one),
        },
        readout="In {table}, for {cell}, the paper prints <b>{printed}</b>. Ours, {score}, is "
        "<b>{ours}</b>, and the cell <b>{verdict}</b>. In the whole paper, {total} agree.",
        slots={
            "printed": lookup(lambda p, t, i: records(p, t)[i]["value"], *one),
            "ours": lookup(lambda p, t, i, s: ours(records(p, t)[i], s), *scored),
            "verdict": lookup(lambda p, t, i, s: verdict(records(p, t)[i], s), *scored),
            "total": lookup(total, paper, score),
        },
        link=(
            "Go to this table",
            lookup(lambda p, t: f"{p}-table-{records(p, t)[0]['table']}", paper, table),
        ),
    )
