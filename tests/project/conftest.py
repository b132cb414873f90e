import functools
import shutil
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from built_book import HTML, SCREENS
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="session")
def browser():
    path = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    assert path, "Chromium must be on the PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="session")
def site():
    assert (HTML / "index.html").exists(), "build the book first: make book"
    handler = functools.partial(Quiet, directory=HTML)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture
def visit(browser, site):
    """Open a chapter. A script error, a missing file or an outside request fails the test."""
    faults, pages = [], []

    def refuse(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    def open_page(name, screen="desktop", **options):
        page = browser.new_page(viewport=SCREENS[screen], **options)
        pages.append(page)
        page.route(lambda url: not url.startswith(site), refuse)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("response", lambda r: r.status < 400 or faults.append(f"missing: {r.url}"))
        page.goto(f"{site}chapters/{name}.html")
        if options.get("java_script_enabled", True):
            page.evaluate("() => window.MathJax?.startup?.promise?.then(() => 0)")
        return page

    yield open_page
    for page in pages:
        page.close()
    assert not faults
