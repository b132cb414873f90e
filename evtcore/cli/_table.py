"""The results for several columns, as tables with a row for each: the answers, then the fits."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from evtcore._checks import LightTailWarning
from evtcore.fit._layout import WIDTH, aligned, number, printable, with_interval
from evtcore.fit._summary import LIGHT

Record = dict[str, Any]
Columns = list[list[str]]  # of a table, each with its heading first
_INTERVAL = "95% interval"


def _real(value: float | None) -> float:
    return math.inf if value is None else value


def _plain(asked: str) -> str:
    """A key of the JSON object, such as "40.0 xs 10.0", as one would write it."""
    return " ".join(word.removesuffix(".0") for word in asked.split())


def _spread(record: Record, key: str, asked: str) -> float:
    low, high = map(_real, record[f"{key}_ci"][asked])
    return high - low


def _answer(fits: Sequence[Record], key: str, asked: str, heading: str, like: str = "") -> Columns:
    """An answer and its interval, with the digits that the intervals of ``like`` call for."""
    rows = [[heading.format(_plain(asked)), _INTERVAL]]
    for fit in fits:
        if key in fit:
            estimate, low, high = map(_real, [fit[key][asked], *fit[f"{key}_ci"][asked]])
            rows.append(with_interval(estimate, low, high, _spread(fit, like or key, asked)))
        else:
            rows.append(["-", "-"])
    return [list(column) for column in zip(*rows, strict=True)]


def _layer(fits: Sequence[Record], asked: str, per: str) -> Columns:
    """The fitted loss per year or per value, and the record's own."""
    suffix = "_per_year" if per == "year" else ""
    key, own = f"layer{suffix}", ["record's average"]
    for fit in fits:
        if key in fit:
            cost = number(_real(fit[f"burning_cost{suffix}"][asked]), _spread(fit, key, asked))
            own.append(f"at least {cost}" if fit["burning_cost_may_grow"][asked] else cost)
        else:
            own.append("-")
    return [*_answer(fits, key, asked, f"{{}}, per {per}"), own]


def _questions(fits: Sequence[Record]) -> Iterator[Columns]:
    """The columns of each question, in the order of the summary."""
    for key, heading in [("exceedance", "P(> {})"), ("return_level", "{}-year level")]:
        for asked in fits[0].get(key, ()):
            yield _answer(fits, key, asked, heading)
    for per in ["year", "value"] if any(fit["per_year"] for fit in fits) else ["value"]:
        for asked in fits[0].get("layer", ()):
            yield _layer(fits, asked, per)
    for asked in fits[0]["var"]:
        yield _answer(fits, "var", asked, "VaR {}") + _answer(fits, "es", asked, "ES {}", "var")


def _facts(fit: Record) -> dict[str, str]:
    """By their headings. A light tail has no index to quote."""
    is_light = any(each["category"] == LightTailWarning.__name__ for each in fit["diagnostics"])
    shows_rate = fit["per_year"] and ("return_level" in fit or "layer" in fit)
    return {
        "n": str(fit["n"]),
        "per year": f"{fit['per_year']:.5g}" if shows_rate else "",
        "tail": LIGHT if is_light else "",
        "xi": "" if is_light else f"{fit['xi']:.3f}",
        _INTERVAL: "" if is_light else "({:.3f}, {:.3f})".format(*map(_real, fit["ci"])),
        "extremal index": f"{fit['extremal_index']:.2f}",
    }


def _fact_columns(fits: Sequence[Record]) -> Columns:
    rows = [*map(_facts, fits)]
    filled = [heading for heading in rows[0] if any(row[heading] for row in rows)]
    return [[heading, *(row[heading] or "-" for row in rows)] for heading in filled]


def _lines(columns: Columns) -> list[str]:
    return aligned([*zip(*columns, strict=True)])


def _packed(questions: Iterator[Columns], width: int) -> list[Columns]:
    """Put questions side by side for as long as they fit."""
    blocks: list[Columns] = []
    for columns in questions:
        if blocks and len(_lines(blocks[-1] + columns)[0]) <= width:
            blocks[-1] += columns
        else:
            blocks.append(columns)
    return blocks


def table(records: Sequence[Record]) -> str:
    """A column that failed has a row only in the last table, with its error."""
    fits = [record for record in records if "error" not in record]
    width = max(len("column"), *(len(printable(record["column"])) for record in records))

    def named(rows: Sequence[Record], lines: Sequence[str]) -> str:
        names = ["column", *(printable(row["column"]) for row in rows)]
        return "\n".join(f"{x:{width}}  {y}".rstrip() for x, y in zip(names, lines, strict=True))

    blocks = _packed(_questions(fits), WIDTH - width - 2) if fits else []
    facts = iter(_lines(_fact_columns(fits)) if fits else [""])
    last = [next(facts)]
    last += [f"error: {printable(x['error'])}" if "error" in x else next(facts) for x in records]
    return "\n\n".join([*(named(fits, _lines(each)) for each in blocks), named(records, last)])
