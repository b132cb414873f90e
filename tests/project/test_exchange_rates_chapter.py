"""The chapters on exchange rates, rerun without their asserts for other currencies and dates."""

import itertools
import re
import warnings
from pathlib import Path
from types import SimpleNamespace

import jupytext
import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.text import Text

import evtcore as ev
from evtcore import book, datasets, papers

pytest.importorskip("arch")

TEXTS = Path(__file__).parents[2] / "chapters/text"
# Each chapter, with the section in which it reads its settings.
OPENINGS = {"exchange-rates": "From rates to returns", "forecasting": "The data, past and future"}
CHOICE = {"FIRST": "CHF", "SECOND": "JPY", "START": "2012-01-01", "END": "2014-12-15"}
# A short record keeps the rolling fits few. It holds the franc's jump, which an exercise needs.
RECORD = slice("2011", "2015")
EXCHANGE_RATES = datasets.exchange_rates


def code_cells(page):
    """Each cell's code, with the title of its section."""
    title = ""
    for cell in jupytext.read(TEXTS / f"{page}.md").cells:
        if cell.cell_type == "code":
            yield title, cell.source
        else:
            title = [title, *re.findall(r"^## (.*)", cell.source, re.M)][-1]


def run(source, names, choice):
    """Run a cell without its asserts. The cell that holds the settings gets this choice."""
    exec(compile(source, "<cell>", "exec", optimize=1), names)
    if "FIRST, SECOND =" in source:
        names.update(choice)


def chosen_rates(*, start=None, end=None):
    """Without the dollar and the pound, so that a cell which reaches for them fails."""
    return EXCHANGE_RATES().loc[RECORD, ["JPY", "CHF"]].loc[start:end]


def rerun(page):
    """A chapter's variables, and by section the text and the figures that it shows."""
    names, said, figures = {}, {}, {}

    def show(figure, name):
        figures[name] = figure
        book.say(" ".join(text.get_text() for text in figure.findobj(Text)))
        plt.close(figure)

    with pytest.MonkeyPatch.context() as patch, mpl.rc_context(), warnings.catch_warnings():
        patch.setattr(book, "show", show)
        for title, source in code_cells(page):
            rates = EXCHANGE_RATES if title == "The printed numbers" else chosen_rates
            patch.setattr(datasets, "exchange_rates", rates)
            patch.setattr(book, "say", said.setdefault(title, []).append)
            run(source, names, CHOICE)
    text = {title: "\n".join(parts) for title, parts in said.items()}
    return SimpleNamespace(names=names, text=text, figures=figures)


@pytest.fixture(scope="module")
def application():
    return rerun("exchange-rates")


@pytest.fixture(scope="module")
def forecasting():
    return rerun("forecasting")


def split(currency):
    """The returns of the chosen period, and those after it."""
    fitted = datasets.log_returns(currency, start=CHOICE["START"], end=CHOICE["END"])
    return fitted, datasets.log_returns(currency, start=CHOICE["END"], end=RECORD.stop)


@pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")
@pytest.mark.parametrize("currency", ["CHF", "JPY"])
def test_each_var_is_scored_against_its_own_currency_after_the_period(forecasting, currency):
    fitted, later = split(currency)
    limit = ev.fit(fitted, select="stability").value_at_risk(0.01)
    hits, due = np.sum(later > limit), 0.01 * len(later)
    text = forecasting.text["Twenty years on: a backtest"]
    assert f"| E{currency} | 0.01 | stability rule | {hits} | {due:.1f} |" in text
    if currency == CHOICE["SECOND"]:  # the one that is also tested by hand
        assert f"a rise of {limit:.2%}. It had {hits} hits in {len(later)} days" in text


def test_the_figures_show_the_chosen_returns(application, forecasting):
    figures = application.figures | forecasting.figures
    for place, currency in enumerate(["CHF", "JPY"]):
        for name, x in zip(["euro-returns", "euro-backtest"], split(currency), strict=True):
            axes = figures[name].axes[place]
            assert f"E{currency}" in axes.get_title() + axes.get_ylabel()
            np.testing.assert_allclose(axes.lines[0].get_ydata(), 100 * x)
            assert 100 * x.max() <= axes.get_ylim()[1]
            years = axes.get_xlim()
            assert x.index[0].year - 1 <= years[0] < years[1] <= x.index[-1].year + 2


def test_nothing_that_is_computed_names_the_papers_series(application, forecasting):
    theirs = r"EUSD|EGBP|dollar|pound|British|\b(?:1999|200\d|2016)\b(?!\.\d)|\bnan\b"
    found = {}
    for (page, first), chapter in zip(OPENINGS.items(), [application, forecasting], strict=True):
        found |= {(page, title): re.findall(theirs, text) for title, text in chapter.text.items()}
        assert "not the paper's setting" in chapter.text[first]
        assert "ECHF" in "".join(chapter.text.values())
    assert list(itertools.chain(*found.values())) == []


def test_the_printed_numbers_are_still_compared_on_the_papers_series(application):
    stored = papers.load("port-mvrb")
    cells = application.names["cells"]
    assert list(cells.reconstructed_agrees) == list(stored.reconstructed_agrees)


def opening(page, choice):
    """The variables after a chapter's first section."""
    names = {}
    with pytest.MonkeyPatch.context() as patch, mpl.rc_context(), warnings.catch_warnings():
        patch.setattr(book, "show", lambda figure, name: None)
        for title, source in code_cells(page):
            if title in ("", OPENINGS[page]):
                run(source, names, choice)
    return names


@pytest.mark.parametrize("page", OPENINGS)
@pytest.mark.parametrize("choice", [{}, {"END": "2005-11-17"}, {"SECOND": "JPY"}])
def test_the_book_has_the_papers_setting_so_that_its_conclusions_are_checked(page, choice):
    assert opening(page, choice)["AS_IN_PAPER"] == (not choice)


@pytest.mark.parametrize("end", ["2001-12-31", "2100"])
def test_a_period_that_cannot_be_backtested_is_refused_at_once(end):
    with pytest.raises(ValueError, match="choose another END"):
        opening("forecasting", {"END": end})


@pytest.mark.parametrize("page", OPENINGS)
@pytest.mark.parametrize(("second", "message"), [("USD", "must differ"), ("yen", "JPY")])
def test_a_repeated_or_unknown_currency_is_refused_at_once(page, second, message):
    with pytest.raises(ValueError, match=message):
        opening(page, {"SECOND": second})
