"""The commands ``evtcore estimate`` and ``evtcore reproduce``.

Each imports the library only once its flags are parsed, so that help and usage errors are quick.
"""

import argparse
import io
import json
import math
import re
import sys
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from evtcore._version import __version__

if TYPE_CHECKING:
    import pandas as pd

    from evtcore.fit import Fit

__all__ = ["main"]

# The names in evtcore.fit and evtcore.papers, which a test holds equal to these.
RULES = ("auto", "stability", "plugin", "bootstrap", "average")
PAPERS = ("port-mvrb", "port-mop-evi", "port-mop-var", "rho-comparison", "port-mp")
_FILE_FLAGS = (
    "column",
    "prices",
    "counts",
    "missing",
    "date_column",
    "delimiter",
    "decimal",
    "encoding",
    "sheet",
    "date_order",
    "skip",
)


class _Parser(argparse.ArgumentParser):
    def _parse_optional(self, arg_string: str) -> Any:
        # argparse knows -99.99 for a value, but not -1e30 or -99,99.
        return None if re.match(r"-[\d.]", arg_string) else super()._parse_optional(arg_string)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"evtcore: error: {message} (see {self.prog} --help)\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="evtcore", description="Tail index and VaR of heavy-tailed data.")
    parser.add_argument("--version", action="version", version=f"evtcore {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    estimate = commands.add_parser("estimate", help="fit the tail of your data", allow_abbrev=False)
    estimate.set_defaults(run=_estimate)
    add = estimate.add_argument
    add(
        "file",
        metavar="FILE",
        help="text or a workbook, up to 1 GiB and 30 million rows; - reads standard input",
    )
    add("--column", metavar="NAME", help="name, or number from 1, of the column to use")
    add("--prices", action="store_true", help="sort by date, and use the log-returns")
    add("--counts", metavar="NAME", help="column that says how often each value occurred")
    add(
        "--missing",
        metavar="CODE",
        nargs="+",
        action="extend",
        help="codes for a missing value; 'none' keeps numbers that only look like such codes",
    )
    add(
        "--tail",
        choices=("upper", "lower"),
        default="upper",
        help="lower studies minus the values, so a VaR is the size of a loss",
    )
    add(
        "--prob",
        metavar="P",
        type=float,
        nargs="+",
        action="extend",
        help="exceedance probabilities of the VaR (default: 0.01 0.001)",
    )
    add("--select", choices=RULES, default="auto", help="how k is chosen (default: auto)")
    add("--seed", type=int, default=0, help="seed of --select bootstrap (default: 0)")
    add("--json", action="store_true", help="print one JSON object")
    add("--plot", metavar="FILE", help="write the diagnostic figure, as .png, .pdf or .svg")
    add = estimate.add_argument_group("for files that are ambiguous").add_argument
    add("--delimiter", metavar="CHAR", help="separator of the columns; 'tab' for a tab")
    add("--decimal", choices=(".", ","), metavar="MARK", help="decimal mark: . or ,")
    add("--date-column", metavar="NAME", help="name or number of the column that dates the rows")
    add("--date-order", choices=("dmy", "mdy"), help="how to read 01/02/2024")
    add("--encoding", metavar="NAME", help="text encoding, such as cp1250")
    add("--sheet", metavar="NAME", help="sheet of a workbook")
    add("--skip", metavar="N", type=int, default=0, help="rows to ignore at the top")

    reproduce = commands.add_parser("reproduce", help="rerun the papers", allow_abbrev=False)
    reproduce.set_defaults(run=_reproduce)
    add = reproduce.add_argument
    add("papers", metavar="PAPER", nargs="*", help=f"{', '.join(PAPERS)} (default: all)")
    add("--runs", metavar="N", type=int, help="runs in a replicate (default: full size)")
    add("--replicates", metavar="R", type=int, help="replicates (default: full size)")
    add("--seed", metavar="S", type=int, default=1, help="default: 1")
    where = reproduce.add_mutually_exclusive_group().add_argument
    where("--workers", metavar="W", type=int, help="processes (default: all cores)")
    where("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    add(
        "--wait",
        metavar="SECONDS",
        type=float,
        default=60.0,
        help="how long the scheduler may have no workers, or be silent (default: 60)",
    )
    add("--out", metavar="DIR", default="results", help="default: results")
    return parser


def _record(result: "Fit", probs: list[float]) -> dict[str, Any]:
    def finite(value: Any) -> Any:  # JSON has no infinity
        if isinstance(value, tuple):
            return [finite(end) for end in value]
        return value if math.isfinite(value) else None

    record = {
        name: getattr(result, name)
        for name in ("n", "used", "xi", "k", "q", "p", "method", "select")
    }
    record |= {
        "ci": finite(result.ci()),
        "level": 0.95,
        "column": result.name,
    }
    measures: dict[str, Callable[[float], Any]] = {
        "var": result.value_at_risk,
        "var_ci": result.value_at_risk_ci,
        "es": result.expected_shortfall,
    }
    record |= {key: {str(p): finite(each(p)) for p in probs} for key, each in measures.items()}
    return record


def _estimate(options: argparse.Namespace) -> None:
    from evtcore._checks import EvtWarning, choice, exceedance, integer
    from evtcore.fit import fit
    from evtcore.io import read
    from evtcore.io._writing import write_atomically

    probs = [exceedance("--prob", prob) for prob in options.prob or (0.01, 0.001)]
    plot = None if options.plot is None else Path(options.plot)
    if plot is not None:
        choice("the ending of --plot", plot.suffix.lower(), (".png", ".pdf", ".svg"))
        if not plot.parent.is_dir():
            raise ValueError(f"the folder of --plot does not exist: {plot.parent}")
        if plot.exists() and options.file != "-" and plot.samefile(options.file):
            raise ValueError("--plot would overwrite the data; choose another name")
    if options.file == "-" and sys.stdin.isatty():
        raise ValueError("FILE is - but nothing is piped in")
    if options.delimiter in ("tab", "\\t"):
        options.delimiter = "\t"
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        source = sys.stdin.buffer if options.file == "-" else options.file
        seed = integer("--seed", options.seed, 0)
        reading = read(source, **{flag: getattr(options, flag) for flag in _FILE_FLAGS})
        x = -reading.values if options.tail == "lower" else reading.values
        try:
            result = fit(x, counts=reading.counts, select=options.select, rng=seed)
        except ValueError as error:  # the cause often lies in what was read
            doubts = (f"Note: {each.message}." for each in caught)
            raise ValueError(" ".join([f"{error}. {reading}", *doubts])) from None
        record = _record(result, probs)
        summary = "" if options.json else result.summary(probs)
        if plot is not None:
            image = io.BytesIO()
            result.plot(pyplot=False).savefig(image, format=plot.suffix[1:].lower(), dpi=150)
            write_atomically(plot, image.getvalue())
    notes = [str(each.message) for each in caught if issubclass(each.category, EvtWarning)]
    notes = list(dict.fromkeys(notes))
    for note in notes:
        if note not in " ".join(summary.split()):  # the summary has the fit's own
            print(f"evtcore: warning: {note}", file=sys.stderr)
    if not options.json:
        print(reading)
    if options.tail == "lower" and not options.json:
        print("Lower tail: the signs are reversed, so a VaR is the size of a fall.")
    record |= {"tail": options.tail, "read": reading.record(), "warnings": notes}
    print(json.dumps(record, allow_nan=False) if options.json else summary)


def _print_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"evtcore: warning: {message}", file=sys.stderr, flush=True)


def _scores(paper: str, cells: "pd.DataFrame", folder: str) -> str:
    """What a finished run of the paper scored, in words."""
    from evtcore import papers

    written, rebuilt = cells["as_written_agrees"], cells["reconstructed_agrees"]
    if cells.empty:
        return "no printed numbers"
    if rebuilt.isna().any():
        return "no score, which needs two replicates or more"
    ran, full = papers.settings(paper, folder=folder), papers.settings(paper)
    is_trial = ran["runs"] != full["runs"] or ran["replicates"] < full["replicates"]
    caveat = " (not at the book's size, so these mean little)" if full["runs"] and is_trial else ""
    return (
        f"of {len(cells)} numbers, {written.sum()} agree as written and "
        f"{rebuilt.sum()} reconstructed{caveat}"
    )


def _reproduce(options: argparse.Namespace) -> None:
    from evtcore import papers
    from evtcore._checks import EvtWarning, choice, integer
    from evtcore.simulation import _executors

    for paper in options.papers:
        choice("PAPER", paper, PAPERS)
    if options.workers is not None:
        integer("--workers", options.workers, 1)
    if not options.wait >= 0:
        raise ValueError(f"--wait must be 0 or more seconds, or inf; got {options.wait:g}")
    size = {"runs": options.runs, "replicates": options.replicates, "seed": options.seed}
    where = (
        _executors.processes(options.workers)
        if options.scheduler is None
        else _executors.cluster(options.scheduler, options.wait)
    )
    with warnings.catch_warnings(action="always", category=EvtWarning), where as executor:
        warnings.showwarning = _print_warning
        for paper in dict.fromkeys(options.papers or PAPERS):
            cells = papers.reproduce(paper, options.out, executor=executor, **size)
            scores = _scores(paper, cells, options.out)
            print(f"{paper}: {scores}; results in {options.out}", flush=True)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status. An error is one line on standard error."""
    options = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a column's name may not fit the terminal
    resume = "; the same command resumes" if options.command == "reproduce" else ""
    try:
        options.run(options)
    except KeyboardInterrupt:
        print(f"evtcore: interrupted{resume}", file=sys.stderr)
        return 130
    except (ValueError, OSError, MemoryError, BrokenExecutor) as error:
        message = str(error) or "out of memory"
        if isinstance(error, OSError) and error.filename:
            message = f"{error.filename}: {error.strerror}"
        elif isinstance(error, BrokenExecutor):
            message = message.removesuffix(".") + resume
        print("evtcore: error:", *message.split(), file=sys.stderr)
        return 1
    return 0
