"""The figures to play with, in the built book, against fresh calls of the library."""

import io
import re
from functools import partial

import explorables
import numpy as np
import plain_markdown
import pytest
from bs4 import BeautifulSoup
from built_book import HTML
from PIL import Image
from playwright.sync_api import expect
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

import evtcore as ev
from evtcore import asymptotics, book, papers
from evtcore.papers import port_mvrb
from evtcore.studies import league

pytestmark = pytest.mark.browser

PAGES = {
    "heavy-tail": "index",
    "choose-k": "theory",
    "shift": "theory",
    "order-and-origin": "port-mop-evi",
    "areff": "rho-comparison",
    "stability": "exchange-rates",
    "scorecard": "scorecard",
    "league": "which-estimator",
}
PHONE = {"screen": "phone", "has_touch": True, "is_mobile": True}


@pytest.fixture
def play(visit):
    """Open a figure, and wait until it is live."""

    def open_figure(name, **options):
        figure = visit(PAGES[name], **options).locator(f"#play-{name}.explorable")
        figure.evaluate("figure => figure.scrollIntoView({behavior: 'instant'})")
        expect(figure).to_have_attribute("data-state", "live", timeout=20_000)
        return figure

    return open_figure


def drawn(figure):
    return figure.evaluate(
        """async figure => {
            for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
            return [...figure.querySelectorAll(".play-view svg")].map(svg => svg.innerHTML);
        }"""
    )


def press(figure, control, *keys):
    """Use the keyboard on a control. Some marks must move, and the page must not."""
    before, height = drawn(figure), figure.bounding_box()["height"]
    figure.locator(f"[data-control={control}]:not([type=radio]:not(:checked))").focus()
    for key in keys:
        figure.page.keyboard.press(key)
    assert drawn(figure) != before
    assert figure.bounding_box()["height"] == height


def reads(figure, *texts):
    for text in texts:
        expect(figure.locator("output[aria-live]")).to_contain_text(text)


def marks(figure, panel, kind):
    return figure.locator(".play-view").nth(panel).locator(f".role-mark.mark-{kind} > *")


def centre(element):
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def areff(first, second, tau, zeta, rho):
    limits = (
        asymptotics.rho_limit(name, 1, rho, zeta, **({} if name == "fh" else {"tau": tau}))
        for name in (first, second)
    )
    return asymptotics.rho_areff(*limits, rho)


def test_heavy_tail(play):
    figure = play("heavy-tail")
    press(figure, "xi", "End", "ArrowLeft")
    expect(figure.get_by_role("slider")).to_have_attribute("aria-valuetext", "0.95")
    law = ev.models.Pareto(0.95)
    values = law.quantile(np.random.default_rng(1).random(1000))
    largest, rare = np.array([values.max(), law.isf(0.001)]) / law.quantile(0.5)
    reads(figure, f"here is {largest:.0f} times", f"more than {rare:.0f} times")


def test_choose_k(play):
    figure = play("choose-k")
    press(figure, "k", "Home", *["ArrowRight"] * 11)
    law = ev.models.Frechet(0.5)
    x = law.sample(500, rng=1)
    study = ev.simulate(law, 500, {"H": ev.hill}, runs=2000, replicates=1, seed=1)
    mean, rmse = study.paths.loc[("H", 60), ["mean", "rmse"]]
    reads(
        figure,
        f"top 60 values lie above {np.sort(x)[-61]:.3f}",
        f"give the estimate {ev.hill(x)[60]:.3f}",
        f"bias is {mean - 0.5:.3f}",
        f"deviation {(rmse**2 - (mean - 0.5) ** 2) ** 0.5:.3f}, and the RMSE {rmse:.3f}",
    )
    assert marks(figure, 0, "symbol").count() == 500 + 60


def test_shift_moves_hills_path_and_not_ports(play):
    figure = play("shift")
    hill, port = (path.get_attribute("d") for path in marks(figure, 1, "line").all())
    press(figure, "shift", "End")
    x = ev.models.Frechet(0.5).sample(1000, rng=1) + 5
    reads(figure, f"is {ev.hill(x)[100]:.3f} and PORT's is {ev.hill(x, q=0)[100]:.3f}")
    assert marks(figure, 1, "line").first.get_attribute("d") != hill
    assert marks(figure, 1, "line").last.get_attribute("d") == port


def test_order_and_origin(play):
    figure = play("order-and-origin")
    press(figure, "p", "ArrowLeft", "ArrowLeft")
    press(figure, "q", "ArrowRight")
    estimators = {"own": partial(ev.mop, p=0.5, q=0.25), "H": ev.hill}
    study = ev.simulate(ev.models.Student(4), 1000, estimators, runs=500, replicates=1, seed=1)
    own, hill = (study.paths.loc[name].loc[2:400, "rmse"] for name in estimators)
    reads(
        figure, f"shown is {own.min():.3f}", f"Hill's is {hill.min():.3f}, at k = {hill.idxmin()}"
    )


def test_areff_by_keyboard_and_pointer(play):
    figure = play("areff")
    press(figure, "pair", "End")
    press(figure, "tau", "ArrowRight", "ArrowRight")
    press(figure, "zeta", "ArrowRight")
    press(figure, "rho", "ArrowLeft")
    reads(figure, f"FAGH against CG is {areff('fagh', 'cg', 0.5, 1.05, -1.1):.2f}")

    image = marks(figure, 0, "image")
    box = image.bounding_box()
    figure.page.mouse.move(box["x"] + box["width"] * 0.75, box["y"] + box["height"] * 2 / 3)
    reads(figure, f"FAGH against CG is {areff('fagh', 'cg', 0.5, 1.5, -2):.2f}")
    expect(figure.locator("[data-control=zeta]")).to_have_attribute("aria-valuetext", "1.50")
    expect(figure.locator("[data-control=rho]")).to_have_attribute("aria-valuetext", "\u22122.0")

    screen = Image.open(io.BytesIO(figure.page.screenshot(clip=box))).convert("RGB")
    for zeta, rho in [(0.2, -2.5), (0.3, -0.1), (1.3, -0.6), (1.9, -2.5), (1.8, -0.1)]:
        red, _, blue = screen.getpixel((zeta / 2 * screen.width, -rho / 3 * screen.height))
        assert (red > blue) == (areff("fagh", "cg", 0.5, zeta, rho) > 1), "orange where FAGH wins"


@pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")
def test_stability(play):
    figure = play("stability")
    press(figure, "currency", "ArrowRight")
    press(figure, "q", "ArrowRight")
    x = port_mvrb.returns("EGBP")
    fit, winner = ev.fit(x, select="stability", q=0.2), ev.fit(x, select="stability")
    reads(
        figure,
        f"spans {fit.details.runs['length'].item()} values",
        f"k = {fit.k} and the estimate {fit.xi:.3f}",
        f"pound the rule picks q = {winner.q}",
    )


def test_league(play):
    figure = play("league")
    press(figure, "group", "ArrowDown")
    press(figure, "target", "ArrowLeft")
    scores = league.stored().query("group == 'untouched laws'")
    ratios = (
        league.standings(scores, "xi")["ratio"].drop("best", level=0).droplevel(0).sort_values()
    )
    rank = ratios.index.get_loc("auto") + 1
    reads(figure, f"number {rank} of {len(ratios)}, with {ratios['auto']:.2f}")
    texts = figure.locator(".play-view .role-mark text").all_text_contents()
    assert [text for text in texts if re.fullmatch(r"\d\.\d\d", text)] == [
        f"{ratio:.2f}" for ratio in ratios
    ]
    press(figure, "group", "End")
    reads(figure, "The true index of real data is unknown")


def test_the_keyboard_reaches_the_scorecards_last_cell_and_its_table(play):
    figure = play("scorecard")
    press(figure, "cell", "End")  # beyond the end of the next paper's tables
    press(figure, "paper", "End")
    press(figure, "score", "ArrowRight", "ArrowRight")
    press(figure, "table", "End")
    cells = papers.load("port-mp")
    last = cells.iloc[-1]
    reads(
        figure,
        f"prints {last.value}. Ours, reconstructed, is {last.reconstructed:.4f}",
        f"{cells.reconstructed_agrees.sum()} of {len(cells)} agree",
    )
    figure.locator("[data-control=cell]").focus()
    figure.page.keyboard.press("Tab")
    expect(figure.get_by_role("link")).to_be_focused()
    assert figure.get_by_role("link").get_attribute("href").endswith("#port-mp-table-2")


def test_a_tapped_mark_shows_its_cell_and_leads_to_its_table(play):
    figure = play("scorecard", **PHONE)
    page = figure.page
    figure.get_by_label("Paper", exact=True).select_option(label=book.cited("port-mop-var"))
    figure.get_by_label("identified").tap()

    def tap(mark):
        drawn(figure)
        mark.evaluate("mark => mark.scrollIntoView({block: 'center', behavior: 'instant'})")
        page.touchscreen.tap(*centre(mark))

    tap(marks(figure, 0, "text").filter(has_text="Table 3"))
    reads(figure, "In Table 3")
    agreeing = papers.load("port-mop-var").query("table == '3' and identified_agrees")
    tap(marks(figure, 1, "symbol").nth(7))  # those that agree are drawn first
    cell = agreeing.iloc[7]
    reads(figure, f"n = {cell.n}, the paper prints {cell.value}", f"is {cell.identified:.3f}, and")
    figure.get_by_role("link").tap()
    page.wait_for_url("**/*.html#port-mop-var-table-3", wait_until="domcontentloaded")
    expect(page.locator(":target")).to_have_count(1)


def test_a_finger_moves_the_controls_and_still_scrolls_the_page(play):
    figure = play("areff", **PHONE)
    page, slider = figure.page, figure.locator("[data-control=tau]")
    for control in figure.locator("[data-control]").all():
        assert control.bounding_box()["height"] >= 44
    assert figure.evaluate("figure => figure.scrollWidth <= figure.clientWidth")
    slider.tap(position={"x": slider.bounding_box()["width"] - 3, "y": 22})
    drawn(figure)  # the map is replaced in the next frame
    x, y = centre(marks(figure, 0, "image"))
    page.touchscreen.tap(x, y)
    value = f"is {areff('fagh', 'fh', 1.5, 1, -1.5):.2f}"
    reads(figure, value)

    before, session = page.evaluate("scrollY"), page.context.new_cdp_session(page)
    for kind, rise in [("touchStart", 0), ("touchMove", 40), ("touchMove", 120)]:
        points = [{"x": x + 50, "y": y - rise}]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.wait_for_function(f"scrollY > {before} + 50")
    reads(figure, value)


def shows_only_its_picture(figure):
    picture = figure.locator("img").first
    expect(picture).to_be_visible()
    expect(picture).to_have_css("opacity", "1")
    assert picture.evaluate("image => image.complete && image.naturalWidth")
    expect(figure.locator(".play-still")).to_be_visible()
    expect(figure.locator(":is(input, select, output, .play-view):visible")).to_have_count(0)


def test_the_colours_follow_the_theme_and_print_shows_the_picture(play):
    figure = play("order-and-origin")
    hill = marks(figure, 0, "line").first
    for theme, colour in [("light", "rgb(0, 0, 0)"), ("dark", "rgb(235, 235, 235)")]:
        figure.page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        expect(hill).to_have_css("stroke", colour)
    figure.page.emulate_media(media="print")
    shows_only_its_picture(figure)
    expect(figure.locator("img").first).to_have_css("filter", "none")


def test_without_scripts_there_is_a_picture(visit):
    shows_only_its_picture(visit("index", java_script_enabled=False).locator(".explorable"))


def test_vega_waits_for_the_reader_and_the_picture_stays_if_it_fails(visit):
    page = visit("which-estimator")
    figure = page.locator(".explorable")
    drawn(figure)
    expect(figure).to_have_attribute("data-state", "waiting")
    assert not page.locator("script[src*='vega'], script[src*='play-']").count()
    page.route("**/vega.js", lambda route: route.abort())
    figure.scroll_into_view_if_needed()
    expect(figure).to_have_attribute("data-state", "failed")
    shows_only_its_picture(figure)


def test_only_the_pages_with_a_figure_can_load_vega():
    pages = {
        file.relative_to(HTML).as_posix()
        for file in HTML.rglob("*.html")
        if re.search(r'src="[^"]*(explorable|vega)\.js', file.read_text(encoding="utf-8"))
    }
    assert pages == {f"chapters/{page}.html" for page in PAGES.values()}
    assert set(PAGES) == set(explorables.NAMES)


@pytest.mark.parametrize("page", sorted(set(PAGES.values())))
def test_a_page_has_under_a_megabyte_and_a_described_picture_for_each_panel(page):
    folder = HTML / "chapters"
    names = [name for name in PAGES if PAGES[name] == page]
    files = [file for name in names for file in folder.glob(f"play-{name}[-.]*")]
    assert 0 < sum(file.stat().st_size for file in files) < 1_000_000
    soup = BeautifulSoup((folder / f"{page}.html").read_text(encoding="utf-8"), "html.parser")
    assert [each["id"] for each in soup.select(".explorable")] == [f"play-{n}" for n in names]
    for panel in soup.select(".play-panel"):
        assert len(panel.img["alt"].split()) >= 8
        picture = (folder / panel.img["src"]).read_text(encoding="utf-8")
        assert "role-mark" in picture and "light-dark" not in picture


def test_the_licences_stay_with_the_bundle():
    notices, _, code = (HTML / "_static" / "vega.js").read_text(encoding="utf-8").partition("*/")
    assert "vegaEmbed" in code
    for package in ("vega", "vega-lite", "vega-embed", "d3-scale"):
        assert re.search(rf"(===|,)\s{package}[,\n]", notices)
    assert "University of Washington" in notices and "Mike Bostock" in notices
    assert "Redistributions of source code must retain the above copyright" in notices


def test_a_downloaded_notebook_says_what_the_book_has_at_that_place():
    plain = plain_markdown.prose("Before.\n\n```{explorable} shift\n```\n\nAfter.", None)
    assert "the published book has the interactive figure \u201cshift\u201d" in plain
    assert "{explorable}" not in plain and plain.endswith("After.")


def build_a_page_with(name, folder):
    (folder / "index.rst").write_text(f"Title\n=====\n\n.. explorable:: {name}\n")
    settings = {"extensions": ["explorables"]}
    quiet = {"status": None, "warning": io.StringIO()}
    Sphinx(folder, None, folder / "html", folder / "trees", "html", settings, **quiet).build()


def test_an_unknown_name_fails_the_build(tmp_path):
    with pytest.raises(ExtensionError, match="no explorable 'shfit'; choose from heavy-tail"):
        build_a_page_with("shfit", tmp_path)


def test_too_much_data_fails_the_build(tmp_path, monkeypatch):
    monkeypatch.setattr(explorables, "MOST_BYTES", 100_000)
    with pytest.raises(ExtensionError, match=r"index: its explorables take .* may take 100,000"):
        build_a_page_with("heavy-tail", tmp_path)
