"""Where the built book is, and the screens on which the tests open it."""

from pathlib import Path

HTML = Path(__file__).parents[1] / "_build" / "html"
SCREENS = {"desktop": {"width": 1400, "height": 900}, "phone": {"width": 375, "height": 700}}
