"""The notebooks that readers downloaded from a release still run, each in a new kernel."""

import json
from pathlib import Path

import pytest
from nbclient import NotebookClient
from nbformat import v4

pytestmark = pytest.mark.released_notebooks
NOTEBOOKS = {
    f"{path.parent.name}/{name}": cells
    for path in sorted(Path(__file__).parent.glob("*/notebooks.json"))
    for name, cells in json.loads(path.read_text("utf-8")).items()
}


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_it_runs_and_shows_each_figure_once(name, tmp_path):
    notebook = v4.new_notebook(cells=[v4.new_code_cell(code) for code in NOTEBOOKS[name]])
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.outputs]
    figures = [each.data["text/plain"] for each in outputs if "image/png" in each.get("data", {})]
    assert outputs
    assert [text for text in figures if text.startswith("<Figure")] == []  # all from book.show
