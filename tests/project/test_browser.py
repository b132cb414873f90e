"""The built book in Chromium, with every request refused that does not go to our own server."""

import functools
import io
import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

import interface
import moved_addresses
import numpy as np
import pandas as pd
import pytest
from built_book import HTML, SCREENS
from PIL import Image
from playwright.sync_api import expect
from public_api import objects
from reference import page_of, with_pages

pytestmark = pytest.mark.browser
ROOT = Path(__file__).parents[2]
CHAPTERS = ROOT / "chapters"
NOTEBOOKS = list(interface.notebooks(CHAPTERS))
PAGES = NOTEBOOKS + sorted(path.stem for path in CHAPTERS.glob("*.md"))
PAGES += ["labs/index", "notes/index"]
MOVES = moved_addresses.read(CHAPTERS)
NOT_NEEDED = ["*.css*", "*.png", "*/scripts/*", "*/mathjax/*", "*/search*.js", "*button*.js*"]
# Of the reference: a formula, a long signature, a large class, a method and a module.
OBJECTS = ["beta", "simulate", "Fit-class", "Fit.return_level_ci", "asymptotics"]
SHOWN = PAGES + [f"api/evtcore.{name}" for name in OBJECTS]

# What sticks out of the window, unless a box around it scrolls.
OVERFLOW = """() => {
  const width = document.documentElement.clientWidth;
  const scrolls = e => e && !e.matches("article.bd-article") &&
    (["auto", "scroll"].includes(getComputedStyle(e).overflowX) || scrolls(e.parentElement));
  const wide = [...document.querySelectorAll("article :is(table, mjx-container, img, pre, dt, p)")]
    .filter(e => e.getBoundingClientRect().right > width + 1 && !scrolls(e.parentElement))
    .map(e => e.outerHTML.slice(0, 120));
  return document.documentElement.scrollWidth > width ? ["the page", ...wide] : wide;
}"""
# The formulas that stick out of their boxes, and the tables that scroll and do not say so.
CLIPPED = """() => {
  const outside = (inner, outer) => {
    const [a, b] = [inner, outer].map(e => e.getBoundingClientRect());
    return a.width > 0 && (a.right > b.right + 1 || a.left < b.left - 1);
  };
  const article = document.querySelector("article.bd-article");
  const formulas = [...article.querySelectorAll(".math mjx-math")].filter(e =>
    !e.closest("table") && outside(e, e.closest("div.math") ?? article));
  const tables = [...article.querySelectorAll(".pst-scrollable-table-container")].filter(e =>
    e.scrollWidth > e.clientWidth + 1 &&
    !getComputedStyle(e, "::before").content.includes("Scroll"));
  return [...formulas.map(e => e.parentElement), ...tables].map(e => e.textContent.slice(0, 80));
}"""
NO_LAYOUT = """const sheet = new CSSStyleSheet();
sheet.replaceSync("html { display: none }");
document.adoptedStyleSheets = [sheet];"""
SETTLED = """async () => {
  await document.fonts.ready;
  for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame);
}"""
PROSE = """() => {
  const copy = document.querySelector("article.bd-article").cloneNode(true);
  copy.querySelectorAll("pre, code, mjx-container, script, dt").forEach(e => e.remove());
  return copy.textContent;
}"""


def check_that_it_fits(page):
    page.evaluate(SETTLED)
    assert page.evaluate(OVERFLOW) == []
    assert page.evaluate(CLIPPED) == []


def check_that_it_renders(page):
    assert page.locator("article .math:not(:has(mjx-container))").all_text_contents() == []
    assert page.locator("mjx-merror, mjx-mtext[style*=red]").all_text_contents() == []
    assert page.locator("article .problematic, article .stderr").all_text_contents() == []
    prose = page.evaluate(PROSE)
    marks = ("$", "\\", "{eq}", "{cite", "](", "**", "| :--", "<nbsp>")
    assert [mark for mark in marks if mark in prose] == []


def check_links_and_images(page, site):
    read = functools.cache(lambda file: file.read_text("utf-8"))
    targets = set(page.eval_on_selector_all("a[href], img", "all => all.map(e => e.href || e.src)"))
    own = [urlsplit(target) for target in targets if target.startswith(site)]
    assert len(own) >= len(PAGES)
    for target in own:
        file = HTML / unquote(target.path).lstrip("/")
        assert file.is_file(), target.path
        assert not target.fragment or f'id="{unquote(target.fragment)}"' in read(file), target
    described = page.eval_on_selector_all("article img", "all => all.map(e => e.alt)")
    assert all(len(alt.split()) >= 8 for alt in described)


def check_the_download(page, name):
    address = page.locator("a.btn-download-source-button[href$='.ipynb']").evaluate("e => e.href")
    for_readers = HTML.parent / "notebooks/chapters" / f"{name}.ipynb"  # see test_downloads.py
    assert page.request.get(address).body() == for_readers.read_bytes()


@pytest.mark.parametrize("name", SHOWN)
def test_a_page_on_a_desktop_and_on_a_phone(visit, site, name):
    page = visit(name)  # once for all the checks, since typesetting a chapter takes seconds
    assert page.locator("article details.hide").count() == 0, "a bar interrupts the text"
    page.evaluate("document.querySelectorAll('article details').forEach(e => e.open = true)")
    check_links_and_images(page, site)
    if name in NOTEBOOKS:
        check_the_download(page, name)
    check_that_it_renders(page)
    check_that_it_fits(page)
    if name == "from-r":
        assert page.locator(".scrolls").count() == 0
    page.set_viewport_size(SCREENS["phone"])
    check_that_it_fits(page)


def test_a_formula_that_is_too_wide_is_noticed_and_says_that_it_scrolls(visit):
    page = visit("theory", "phone")
    page.set_viewport_size({"width": 280, "height": 700})
    page.evaluate(SETTLED)
    assert page.evaluate(CLIPPED)
    assert page.locator("div.math.scrolls").count() > 0


def test_a_printed_table_has_its_key_and_keeps_its_labels_in_view(visit):
    section = visit("report/port-mp", "phone").locator("section:has(> #port-mp-table-1)")
    expect(section.locator("p:has(+ .scrolls)")).to_contain_text("the printed number")
    label, last = (section.locator(f"tbody td:{end}-child").first for end in ("first", "last"))
    label.scroll_into_view_if_needed()
    expect(last).not_to_be_in_viewport()
    last.scroll_into_view_if_needed()
    expect(label).to_be_in_viewport(ratio=0.99)
    expect(label).to_contain_text(re.compile("Burr.*ML"))


def test_hidden_code_is_there_for_a_reader_who_asks_and_an_answer_comes_before_it(visit):
    page = visit("heavy-tails")
    imports = page.locator(".cell_input", has_text="book.setup()")
    expect(imports).to_be_hidden()
    page.get_by_label("Show the set-up and checking code").check()
    expect(imports).to_be_visible()
    solution = page.locator("details.result").first
    solution.get_by_text("Show the solution").click()
    answer, code = solution.locator(".cell_output"), solution.locator(".cell_input")
    expect(answer).to_contain_text("It predicts")
    expect(code).to_be_hidden()
    solution.get_by_text("Code", exact=True).click()
    assert answer.bounding_box()["y"] < code.bounding_box()["y"]


def test_a_tap_opens_a_figure_at_full_size_and_another_closes_it(visit):
    page = visit("heavy-tails", "phone", has_touch=True)
    page.locator("#city-tail img").tap()
    large = page.locator("dialog.enlarged img")
    expect(large).to_have_js_property("naturalWidth", 1680)
    assert large.bounding_box()["width"] > 2 * SCREENS["phone"]["width"]
    page.get_by_role("button", name="Close").tap()
    expect(large).to_have_count(0)


@pytest.mark.parametrize(("scheme", "low", "high"), [("light", 240, 255), ("dark", 0, 40)])
def test_a_figure_has_the_pages_background(visit, scheme, low, high):
    picture = visit("heavy-tails", color_scheme=scheme).locator("#city-tail img").screenshot()
    grey = np.asarray(Image.open(io.BytesIO(picture)).convert("L"))
    assert low <= np.median(grey) <= high
    assert np.ptp(grey) > 200  # its lines still show


def test_a_heading_outweighs_those_under_it(visit):
    page = visit("theory")
    look = "e => ['fontSize', 'fontWeight'].map(key => parseFloat(getComputedStyle(e)[key]))"
    sizes, weights = zip(
        *(page.locator(f"article h{rank}").first.evaluate(look) for rank in (1, 2, 3)), strict=True
    )
    assert sizes[0] > sizes[1] > sizes[2]
    assert weights[0] >= weights[1] >= weights[2]


def search(page, words):
    page.locator(
        ".bd-header-article .search-button__button:visible, .search-button-field:visible"
    ).last.click()
    page.locator("input[type=search]:visible").fill(words)
    page.keyboard.press("Enter")


@pytest.mark.parametrize("screen", SCREENS)
def test_search_finds_a_chapter(visit, screen):
    page = visit("index", screen)
    search(page, "Grimshaw")
    page.locator("#search-results a[href*='chapters/port-mp.html']").first.click()
    expect(page.locator("article h1")).to_contain_text("PORT-MP")


def test_search_results_show_formulas_and_no_tex(visit):
    page = visit("index")
    search(page, "PORT quantile shift")
    results = page.locator("#search-results")
    expect(results).to_contain_text("Search finished")
    expect(results.locator("li p.context").nth(9)).to_be_attached()
    expect(results.locator("mjx-container").first).to_be_attached()
    assert re.findall(r"\S*[\\$]\S*", results.inner_text()) == []
    assert "\\\\" not in (HTML / "searchindex.js").read_text("utf-8").split('"docnames"')[0]


@pytest.mark.parametrize(
    ("words", "title"),
    [
        ("return_level_ci", "evtcore.Fit.return_level_ci"),
        ("hill", "evtcore.hill"),
        ("ev.hill", "evtcore.hill"),
        ("asymptotics.hill", "evtcore.asymptotics.hill"),
        ("fit", "evtcore.fit"),
        ("Fit", "evtcore.Fit"),
        ("value_at_risk", "evtcore.value_at_risk"),
        ("coverage_pvalue", "evtcore.Backtest"),
    ],
)
def test_a_search_for_a_name_leads_first_to_its_page(visit, words, title):
    page = visit("index")
    search(page, words)
    page.locator("#search-results li a").first.click()
    expect(page.locator("article h1")).to_have_text(f"{title}#")


@pytest.mark.parametrize("screen", SCREENS)
@pytest.mark.parametrize("name", ["hill", "Fit.return_level_ci", "models.Burr-class"])
def test_the_source_link_shows_the_definition(visit, name, screen):
    page = visit(f"api/evtcore.{name}", screen)
    page.get_by_role("link", name="[source]").first.click()
    short = name.removesuffix("-class").rpartition(".")[2]
    definition = page.locator(
        ".source-file pre > span", has_text=re.compile(rf"(def|class) {short}\b")
    )
    expect(definition).to_be_in_viewport()
    assert page.evaluate(OVERFLOW) == []


def test_every_object_has_its_anchor_and_a_link_to_a_line_of_its_source(site):
    pages = [page_of(each).lower() for each in with_pages()]
    assert len(set(pages)) == len(pages)  # or a file system that ignores case would lose one
    for name, each in objects().items():
        if each.kind not in ("module", "data"):
            file = HTML / f"{page_of(each)}.html"
            signature = file.read_text("utf-8").split(f'id="{name}"')[1].partition("</dt>")[0]
            source, line = re.search(r'href="([^"]+)#(line-\d+)"', signature).groups()
            assert f'id="{line}"' in (file.parent / source).read_text("utf-8"), name


@pytest.mark.parametrize(
    ("anchor", "title"),
    [
        ("evtcore.hill", "evtcore.hill"),
        ("evtcore.Fit.ci", "evtcore.Fit.ci"),
        ("evtcore.Study.paths", "evtcore.Study"),
        ("module-evtcore.models", "evtcore.models"),
        ("backtests", "API"),
    ],
)
def test_an_address_on_the_overview_leads_to_its_object(visit, site, anchor, title):
    page = visit("index")
    page.goto(f"{site}chapters/api.html#{anchor}", wait_until="commit")
    expect(page.locator("article h1")).to_have_text(f"{title}#")
    expect(page.locator(f'[id="{anchor}"]')).to_be_in_viewport()


@pytest.mark.parametrize("old_page", sorted({move.old_page for move in MOVES}))
def test_every_moved_address_leads_to_its_new_place(browser, site, old_page):
    """Nothing is laid out, and only the forwarding script is loaded, or a row takes seconds."""
    with browser.new_page() as page:
        page.add_init_script(NO_LAYOUT)
        network = page.context.new_cdp_session(page)
        network.send("Network.enable")
        network.send("Network.setBlockedURLs", {"urls": NOT_NEEDED})
        for move in (each for each in MOVES if each.old_page == old_page):
            page.goto(f"{site}chapters/{old_page}.html#{move.anchor}", wait_until="commit")
            page.wait_for_url(f"{site}chapters/{move.new_page}.html#{move.new_anchor}")
            expect(page.locator(":target")).to_have_id(move.new_anchor)


@pytest.mark.parametrize(
    "address",
    ["port-mp.html#port-mp-table-2", "port-mp.html#port-mp-figure-4", "index.html#front-scorecard"],
)
def test_a_phone_ends_with_the_cited_table_or_figure_in_view(visit, site, address):
    page = visit("bibliography", "phone")
    page.goto(f"{site}chapters/{address}", wait_until="commit")
    anchor = address.partition("#")[2]
    target = page.locator(f"figure#{anchor}, section:has(> #{anchor}) > :is(h2, h3)")
    target.wait_for()
    page.wait_for_load_state()
    page.evaluate("() => MathJax.startup.promise.then(() => 0)")
    page.evaluate(SETTLED)
    expect(target).to_be_in_viewport()


def test_a_moved_address_is_followed_from_its_open_page_and_back_returns_there(visit, site):
    move = MOVES[0]
    page = visit(move.old_page)
    before = page.url
    expect(page.locator(".moved:visible")).to_have_count(0)
    page.evaluate("anchor => { location.hash = anchor }", move.anchor)
    page.wait_for_url(f"{site}chapters/{move.new_page}.html#{move.new_anchor}")
    page.go_back()
    assert page.url == before


def test_without_scripts_a_moved_address_shows_a_link(browser, site):
    move = MOVES[0]
    with browser.new_context(java_script_enabled=False) as context:
        context.route(lambda url: not url.startswith(site), lambda route: route.abort())
        page = context.new_page()
        page.goto(f"{site}chapters/{move.old_page}.html#{move.anchor}")
        link = page.locator(".moved:visible a")
        expect(link).to_be_in_viewport()
        link.press("Enter")
        page.wait_for_url(f"{site}chapters/{move.new_page}.html#{move.new_anchor}")


def test_a_short_name_links_to_the_nearest_object_of_its_kind(visit):
    for name, target in [
        ("Fit.value_at_risk_ci", "Fit.value_at_risk"),
        ("asymptotics.mixed_moment", "asymptotics.ml"),
        ("moment", "Sample.batch"),
    ]:
        links = visit(f"api/evtcore.{name}").locator(f"article dd a[href$='#evtcore.{target}']")
        expect(links.first).to_be_visible()


@pytest.mark.parametrize("screen", SCREENS)
def test_the_sidebar_leads_to_a_chapter(visit, screen):
    page = visit("index", screen)
    link = page.locator(".bd-docs-nav a", has_text="Errata")
    if screen == "phone":
        expect(link).not_to_be_in_viewport()
        page.locator("button.primary-toggle:visible").click()
    link.click()
    expect(page.locator("article h1")).to_contain_text("Errata")


def test_the_gallery_has_every_figure_with_its_files(visit):
    page = visit("gallery")
    links = page.eval_on_selector_all(".gallery a", "all => all.map(e => e.hash)")
    pictures = page.eval_on_selector_all(".gallery img", "all => all.map(e => e.src)")
    assert sum(len(page.request.get(each).body()) for each in pictures) < 1.5e6
    names = {link.lstrip("#") for link in links}
    assert names == {path.stem for path in (HTML / "figures").iterdir()}
    assert sum("-figure-" in name for name in names) == 26  # those of the five papers
    for name in names:
        assert (HTML / "figures" / f"{name}.pdf").read_bytes().startswith(b"%PDF")
        assert pd.read_csv(HTML / "figures" / f"{name}.csv")["y"].nunique() > 5
