"""make lab, in a small checkout of its own, driven from Chromium."""

import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import jupytext
import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser
ROOT = Path(__file__).parents[2]
PATIENCE = 300_000  # milliseconds; only against a hang
OFFLINE = (
    "--LabApp.news_url= --LabApp.extension_manager=readonly "
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"
)


@pytest.fixture
def lab(tmp_path):
    """A paired notebook that is newer than its text, as git may leave it."""
    text, notebook = tmp_path / "chapters/labs/text/try.md", tmp_path / "chapters/labs/try.ipynb"
    text.parent.mkdir(parents=True)
    header = (ROOT / "chapters/text/index.md").read_text("utf-8").split("# evtcore")[0]
    text.write_text(header + "```{code-cell}\nimport sys\n\nprint(sys.prefix)\n```\n", "utf-8")
    jupytext.write(jupytext.read(text), notebook)
    os.utime(text, (0, 0))
    return notebook


@pytest.fixture
def address(lab, tmp_path):
    for name in "Makefile", "pyproject.toml":
        shutil.copy(ROOT / name, tmp_path)
    command = ["make", "lab", "READY=", f"BIN={Path(sys.executable).parent}"]
    command.append(f"LAB_OPTIONS=--no-browser --ip=127.0.0.1 {OFFLINE}")
    env = os.environ | {"HOME": str(tmp_path)}
    with subprocess.Popen(
        command, cwd=tmp_path, env=env, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as server:
        try:
            printed = (re.search(r"http://\S+token=\w+", line) for line in server.stderr)
            found = next(filter(None, printed), None)
            assert found, "JupyterLab did not start"
            yield found[0]
        finally:
            os.killpg(server.pid, signal.SIGTERM)
            server.communicate()


def test_a_lab_opens_runs_in_this_environment_and_is_saved_with_its_text(browser, address, lab):
    page = browser.new_page()
    page.set_default_timeout(PATIENCE)
    page.goto(address)
    page.locator(".jp-DirListing-item", has_text=lab.name).dblclick()
    page.get_by_text("| Idle").wait_for()
    page.locator(".jp-CodeCell .cm-content").click()
    page.keyboard.press("Control+End")
    page.keyboard.insert_text("  # changed")
    page.keyboard.press("Control+Enter")
    expect(page.locator(".jp-OutputArea-output")).to_have_text(sys.prefix, timeout=PATIENCE)
    with page.expect_response(lambda r: r.request.method == "PUT" and "contents" in r.url) as saved:
        page.keyboard.press("Control+s")
    assert saved.value.ok
    assert jupytext.read(lab).cells[0].outputs[0].text == f"{sys.prefix}\n"
    assert "print(sys.prefix)  # changed" in (lab.parent / "text/try.md").read_text("utf-8")
