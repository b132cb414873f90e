"""``python -m evtcore.studies.NAME``, which is ``evtcore study`` for the book's own results."""

import argparse
from concurrent.futures import BrokenExecutor
from pathlib import Path

from evtcore.datasets import data_path
from evtcore.studies._plan import StudyPlan


def main(plan: type[StudyPlan], description: str | None) -> Path:
    """Run the study as the command line says, and return the folder of its results."""
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add, book = parser.add_argument, data_path("results")
    where = "where the results go (default: data/results)"
    if plan.column:
        add("methods", nargs="*", metavar=plan.column.upper(), help="redo only their rows")
        add("--out", dest="folder", type=Path, default=book, metavar="FOLDER", help=where)
    else:
        add("folder", nargs="?", type=Path, default=book, metavar="FOLDER", help=where)
    given = parser.parse_args()
    try:
        chosen = plan(only=getattr(given, "methods", None) or None)
    except ValueError as error:
        parser.error(str(error))
    try:
        chosen.on_all_cores(given.folder)
    except KeyboardInterrupt:
        parser.exit(130, "interrupted; the same command resumes\n")
    except (ValueError, OSError, ModuleNotFoundError, BrokenExecutor) as error:
        parser.exit(1, f"{parser.prog}: error: {error}\n")
    return given.folder
