"""The inner loop of the double bootstrap: the squares of Delta(k), summed over resamples.

The estimators' own code would take the logarithm of every resampled value. Here logarithms and
powers are taken once, and resampled. A running sum waits for each addition before it starts the
next, so two resamples share a row, as the real and the imaginary parts of complex numbers. The
tests hold the result equal to the estimators'.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from evtcore._checks import Floats
from evtcore.sample import Sample, Tail
from evtcore.selection.candidates import Candidate

BLOCK = 50_000


class _Block:
    """Pairs of resamples. In every array, the columns 2j and 2j + 1 hold entry j of a pair.

    The arrays serve one draw after another, since fresh memory costs more than the arithmetic.
    """

    def __init__(self, tail: Tail, size: int, pairs: int) -> None:
        self.tail, self.size = tail, size
        self.k, self.half = np.arange(1.0, size).repeat(2), np.arange(2, size) // 2 - 1
        self.ranks = np.zeros((pairs, 2 * size), np.int64)
        self.terms, self.gap = np.empty((pairs, 2 * size)), np.empty((pairs, 2 * size - 4))
        self.hill, self.path = np.empty((2, pairs, 2 * size - 2))
        self.has_hill = False

    def draw(self, count: int, rng: np.random.Generator) -> None:
        """Fill the first ``count`` places. Any others repeat one value, so their Delta is 0."""
        # Fractions of 32 bits, two from each draw, are far quicker than bounded integers.
        words = rng.integers(2**64, size=(count * self.size + 1) // 2, dtype=np.uint64)
        fractions = words.view(np.uint32)[: count * self.size].reshape(count, -1)
        fractions.sort(axis=1)  # the tail is sorted, so sorted ranks give sorted resamples
        self.ranks[count // 2 :] = 0
        self.ranks[: (count + 1) // 2, ::2] = fractions[::2]
        self.ranks[: count // 2, 1::2] = fractions[1::2]
        self.ranks *= self.tail.width
        self.ranks >>= 32
        self.has_hill = False

    def _means(self, terms: Floats, out: Floats) -> Floats:
        """Resample the terms, and average the first k, for every k."""
        terms.take(self.ranks, out=self.terms, mode="clip")  # the default mode would copy
        np.cumsum(self.terms.view(complex)[:, :-1], axis=1, out=out.view(complex))
        out /= self.k
        return out

    def _hill(self) -> Floats:
        if not self.has_hill:
            self._means(self.tail.logs, self.hill)
            self.hill -= self.terms[:, 2:]
            self.has_hill = True
        return self.hill

    def _mop(self, powers: Floats, p: float) -> Floats:
        means = self._means(powers, self.path)
        np.divide(self.terms[:, 2:], means, out=self.path)
        self.path -= 1
        self.path *= -1 / p
        return self.path

    def _plain(self, candidate: Candidate) -> Floats:
        for side in (0, 1):
            batch = Sample._from_sorted(self.tail.values.take(self.ranks[:, side::2]))
            self.path[:, side::2] = candidate.path(batch, None)
        return self.path

    def estimator(self, candidate: Candidate) -> Callable[[], Floats]:
        """A function that gives the candidate's paths on the latest draw."""
        p, found = candidate.p, candidate.second_order
        if candidate.estimator == "corrected_hill":
            factor = 1 - found.beta * (self.size / self.k) ** found.rho / (1 - found.rho)
            return lambda: np.multiply(self._hill(), factor, out=self.path)
        if p == 0:
            return self._hill
        if 0.01 < abs(p * self.tail.logs[-1]) < 600:
            return partial(self._mop, np.exp(p * self.tail.logs), p)
        return partial(self._plain, candidate)  # the powers would be all near 1, or out of range

    def squares(self, paths: Floats) -> Floats:
        """The sums of Delta(k)^2 over the pairs."""
        paths.view(complex).take(self.half, axis=1, out=self.gap.view(complex), mode="clip")
        self.gap -= paths[:, 2:]
        squares: Floats = np.einsum("ij,ij->j", self.gap, self.gap)
        return squares


def squared_errors(
    tail: Tail, group: Sequence[Candidate], size: int, resamples: int, rng: np.random.Generator
) -> Floats:
    """Sum Delta(k)^2 over resamples of the tail, for each candidate and k = 2, ..., size - 1."""
    pairs = min(max(BLOCK // (2 * size), 1), (resamples + 1) // 2)
    block, total = _Block(tail, size, pairs), np.zeros((len(group), 2 * size - 4))
    estimators = [block.estimator(candidate) for candidate in group]
    for done in range(0, resamples, 2 * pairs):
        block.draw(min(2 * pairs, resamples - done), rng)
        for paths, errors in zip(estimators, total, strict=True):
            errors += block.squares(paths())
    return total[:, ::2] + total[:, 1::2]
