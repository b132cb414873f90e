"""``evtcore study``: run one of our own studies."""

import argparse
from pathlib import Path

from evtcore.cli._running import running
from evtcore.studies._plan import plan_of


def run(options: argparse.Namespace) -> None:
    plan = plan_of(options.name)(options.runs, options.only)
    with running(options) as executor:
        tables = plan.produce(Path(options.out), executor)
    written = ", ".join(f"{len(table)} rows in {name}" for name, table in tables.items())
    caveat = f" ({plan.caveat})" if plan.caveat else ""
    print(f"{plan.name}: {written}{caveat}; results in {options.out}")
