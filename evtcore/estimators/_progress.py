"""A progress bar for the paths that are solved one k at a time, and so take quadratic time."""

import time
from collections.abc import Iterator

from evtcore._checks import Ints
from evtcore.sample import Tail

PATIENCE = 2.0  # seconds
LITTLE_WORK = 5e6  # excesses in all; a call with fewer is slow only while its code is compiled


def with_progress(tail: Tail, ks: Ints, name: str) -> Iterator[int]:
    """Count through the positions in ``ks``. If that takes long, show how far it has come.

    The bar measures excesses, not steps, so that its forecast is right. A batch shows none: its
    caller has a bar of its own.
    """
    positions = iter(range(ks.shape[-1]))
    if tail.is_batch or ks.sum() < LITTLE_WORK:
        yield from positions
        return
    yield next(positions)  # it may compile the solver
    start, done = time.monotonic(), 0
    for done in positions:
        yield done
        if time.monotonic() - start > PATIENCE:
            break
    if done + 1 == len(ks):
        return
    from tqdm import tqdm

    with tqdm(
        desc=f"{name} at {len(ks):,} values of k (k= asks for fewer)",
        total=int(ks.sum()),
        initial=int(ks[: done + 1].sum()),
        bar_format="{desc}: {percentage:3.0f}%|{bar}| {remaining} left",
        mininterval=0.5,
        leave=False,
    ) as bar:
        for j in positions:
            yield j
            bar.update(int(ks[j]))
