"""The citations in the chapters against the list of references."""

import re
from collections import Counter
from pathlib import Path

import author_year
import pytest
from pybtex.database import parse_file

from evtcore import book, papers

ROOT = Path(__file__).parents[2]
CHAPTERS = ROOT / "chapters"
ENTRIES = parse_file(CHAPTERS / "references.bib").entries  # which refuses a repeated key


def cited(text, role=r"cite(?::\w+)?"):
    found = re.findall(rf"\{{{role}\}}`(.*?)`", text, re.S)
    return {key.strip() for keys in found for key in re.sub(r"\{.*?\}", "", keys).split(",")}


def cited_anywhere():
    return set().union(*(cited(path.read_text("utf-8")) for path in CHAPTERS.rglob("*.md")))


def label(key):
    return author_year.label(ENTRIES[key])


def test_every_citation_has_an_entry():
    assert cited_anywhere()
    assert cited_anywhere() - set(ENTRIES) == set()


def test_every_entry_is_cited():
    assert set(ENTRIES) - cited_anywhere() == set()


def test_no_two_entries_print_alike():
    assert [each for each, count in Counter(map(label, ENTRIES)).items() if count > 1] == []


def test_a_surname_of_two_words_prints_as_two_words():
    assert label("fraga-alves") == "Fraga Alves et al. (2003)"
    assert label("de-haan-peng") == "de Haan and Peng (1998)"


@pytest.mark.parametrize("paper", papers.PAPERS)
def test_generated_text_cites_a_paper_as_the_bibliography_does(paper):
    assert book.cited(paper) == label(paper)


def test_the_manual_gives_the_citation_of_each_identifier():
    manual = (CHAPTERS / "command-line.md").read_text("utf-8")
    rows = re.findall(r"^\| `([\w-]+)` \| \{cite:t\}`([\w-]+)` \|", manual, re.M)
    assert rows == [(paper, paper) for paper in papers.PAPERS]


def test_the_double_bootstrap_is_credited_by_name_to_its_authors():
    chapter = (CHAPTERS / "text/choosing-k.md").read_text("utf-8")
    (paragraph,) = re.findall(r"\*\*The double bootstrap\*\*.*?\n\n", chapter, re.S)
    for key, name in [
        ("danielsson", "Danielsson"),
        ("draisma", "Draisma"),
        ("gomes-oliveira", "Gomes and Oliveira"),
    ]:
        assert key in cited(paragraph, "cite:t")
        assert label(key).startswith(name)


def test_a_revstat_doi_agrees_with_its_volume_and_number():
    for key in ("port-mop-evi", "port-mop-var"):
        fields = ENTRIES[key].fields
        assert fields["doi"].startswith(f"10.57805/revstat.v{fields['volume']}i{fields['number']}.")
