"""Where the built book is, and the screens on which the tests open it."""

import os
from pathlib import Path

HTML = Path(os.environ.get("EVTCORE_HTML") or Path(__file__).parents[1] / "_build" / "html")
SCREENS = {"desktop": {"width": 1400, "height": 900}, "phone": {"width": 375, "height": 700}}
