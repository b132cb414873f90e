"""The appendix that maps the papers to the book: it is complete, and its links lead somewhere."""

import re
from pathlib import Path

import pytest

from evtcore import datasets

CHAPTERS = Path(__file__).parents[2] / "chapters"
TEXTS = sorted(CHAPTERS.glob("**/text/*.md"))
SOURCE = "\n".join(path.read_text("utf-8") for path in TEXTS)
# What each paper numbers, apart from its tables, and how many figures it has.
RESULTS = {
    "port-mvrb": "Theorem 2.1, Theorem 2.2, Theorem 2.3, Theorem 4.1, Theorem 4.2, Theorem 7.1, "
    "Theorem 7.2, Corollary 2.1, Corollary 7.1, Lemma 2.1, Lemma 8.1",
    "port-mop-evi": "Theorem 3.1, Theorem 3.2, Theorem 3.3",
    "port-mop-var": "Theorem 2.1, Theorem 3.1, Proposition 3.1, Corollary 3.1",
    "rho-comparison": "Theorem 1",
    "port-mp": "Theorem 2.1, Theorem 3.1, Proposition 3.1, Lemma 5.1, Lemma 5.2",
}
FIGURES = dict(zip(RESULTS, (3, 2, 2, 15, 4), strict=True))
TARGETS = {
    "{prf:ref}": set(re.findall(r"^:label: (\S+)", SOURCE, re.M)),
    "{numref}": set(re.findall(r"^ +name: (\S+)", SOURCE, re.M)),
    "{eq}": set(re.findall(r"\$\$ \(([\w-]+)\)$", SOURCE, re.M)),
    "#": set(re.findall(r"^\(([\w-]+)\)=$", SOURCE, re.M)),
    "": {path.relative_to(CHAPTERS).as_posix() for path in CHAPTERS.rglob("*")},
}


def links(text):
    roles = re.findall(r"(\{(?:prf:ref|numref|eq)\})`(.*?)`", text)
    return roles + re.findall(r"\]\((#?)(.*?)\)", text)


def rows(paper):
    page = (CHAPTERS / "paper-map.md").read_text("utf-8")
    section = page.split(f"({paper}-map)=")[1].split("-map)=")[0]
    lines = [line for line in section.splitlines() if line.startswith("| ")]
    cells = [[cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]] for line in lines]
    return {item: (place, check) for item, _, place, check in cells if item != "In the paper"}


@pytest.mark.parametrize("paper", RESULTS)
def test_every_link_of_the_map_resolves(paper):
    for item, (place, check) in rows(paper).items():
        assert links(place) or place.startswith("Not stated: "), item
        assert [to for kind, to in links(place + check) if to not in TARGETS[kind]] == [], item


@pytest.mark.parametrize("paper", RESULTS)
def test_every_table_and_figure_leads_to_its_own_place(paper):
    found = rows(paper)
    for table in set(datasets.published().query("paper == @paper").table) - {"text"}:
        assert ("#", f"{paper}-table-{table}") in links(found[f"Table {table}"][0])
    for number in range(1, FIGURES[paper] + 1):
        assert ("{numref}", f"{paper}-figure-{number}") in links(found[f"Figure {number}"][0])


@pytest.mark.parametrize("paper", RESULTS)
def test_every_result_is_stated_and_checked_or_has_a_reason(paper):
    for item in RESULTS[paper].split(", "):
        place, check = rows(paper)[item]
        if place.startswith("Not stated: "):
            assert not item.startswith("Theorem")
            assert len(place.split()) > 6
            continue
        assert "{prf:ref}" in dict(links(place)), item
        assert links(check), item
        for _, anchor in links(check):
            section = re.split(r"\n## ", SOURCE.split(f"({anchor})=\n")[1])[0]
            assert re.search(r"^ *assert ", section, re.M), f"{item}: {anchor} cannot fail"
