"""The figures that the flags ask for."""

import argparse
import io
from os.path import realpath
from pathlib import Path

from evtcore._checks import choice
from evtcore.fit import Fit
from evtcore.io._writing import write_atomically


def figure_paths(options: argparse.Namespace) -> dict[str, Path]:
    """Where each is to go, by its flag."""
    given = {
        "--plot": options.plot,
        "--plot-return-levels": options.plot_return_levels,
        "--plot-mean-excess": options.plot_mean_excess,
    }
    paths = {flag: Path(name) for flag, name in given.items() if name is not None}
    for flag, path in paths.items():
        choice(f"the ending of {flag}", path.suffix.lower(), (".png", ".pdf", ".svg"))
        if not path.parent.is_dir():
            raise ValueError(f"the folder of {flag} does not exist: {path.parent}")
        if path.exists() and options.file != "-" and path.samefile(options.file):
            raise ValueError(f"{flag} would overwrite the data; choose another name")
        same = [each for each in paths if realpath(paths[each]) == realpath(path)]
        if len(same) > 1:
            raise ValueError(f"{' and '.join(same)} name one file; give each its own")
    return paths


def write_figures(result: Fit, paths: dict[str, Path], per_year: float | None) -> None:
    """Write none unless all can be drawn."""
    draw = {
        "--plot": lambda: result.plot(pyplot=False),
        "--plot-return-levels": lambda: result.plot_return_levels(per_year=per_year, pyplot=False),
        "--plot-mean-excess": lambda: result.plot_mean_excess(pyplot=False),
    }
    images = {flag: io.BytesIO() for flag in paths}
    for flag, image in images.items():
        draw[flag]().savefig(image, format=paths[flag].suffix[1:].lower(), dpi=150)
    for flag, image in images.items():
        write_atomically(paths[flag], image.getvalue())
