"""Every figure that a release had is still at its address."""

import json
from pathlib import Path

import interface
import pytest

RECORDS = sorted(Path(__file__).parent.glob("*/figures.json"))
CHAPTERS = Path(__file__).parents[2] / "chapters"


@pytest.mark.parametrize("record", RECORDS, ids=lambda path: path.parent.name)
def test_each_figure_keeps_its_name_and_its_page(record):
    released = json.loads(record.read_text("utf-8"))
    assert released
    assert released.items() - interface.figures(CHAPTERS).items() == set()
