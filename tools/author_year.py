"""Sphinx extension: citations as "Hill (1975)", and a bibliography in the order of its authors."""

from dataclasses import dataclass, field
from typing import Any

import pybtex.plugin
import sphinxcontrib.bibtex.plugin
from pybtex.database import Entry
from pybtex.richtext import Text
from pybtex.style.formatting.plain import Style
from pybtex.style.template import Node
from sphinx.application import Sphinx
from sphinxcontrib.bibtex.style.referencing import BracketStyle, PersonStyle, format_references
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle
from sphinxcontrib.bibtex.style.template import SphinxReferenceInfo


def round_brackets() -> BracketStyle:
    return BracketStyle(left="(", right=")", sep="; ")


class Persons(PersonStyle):
    def author_or_editor_or_title(self, full: bool) -> Node:
        plain = super().author_or_editor_or_title(full)  # which takes "others" for a name

        def mended(_: Any, data: Any) -> Text:
            names = plain.format_data(data).render_as("text")
            return Text(names.replace(" and others", " et al."))

        return Node("names", mended)


@dataclass
class RoundBrackets(AuthorYearReferenceStyle):
    bracket_textual: BracketStyle = field(default_factory=round_brackets)
    bracket_parenthetical: BracketStyle = field(default_factory=round_brackets)
    person: PersonStyle = field(default_factory=lambda: Persons(other=" et al."))


def label(entry: Entry) -> str:
    """What the textual role prints for this entry."""
    link: Any = SphinxReferenceInfo._make("" for _ in SphinxReferenceInfo._fields)
    unformatted: Any = None
    text = format_references(RoundBrackets(), "t", [(entry, unformatted, link)])
    return str(text).replace("\xa0", " ")


class ByAuthor(Style):
    default_name_style = "lastfirst"


def setup(app: Sphinx) -> dict[str, Any]:
    sphinxcontrib.bibtex.plugin.register_plugin(
        "sphinxcontrib.bibtex.style.referencing", "author_year_round", RoundBrackets
    )
    pybtex.plugin.register_plugin("pybtex.style.formatting", "by_author", ByAuthor)
    return {"parallel_read_safe": True}
