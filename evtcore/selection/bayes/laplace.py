"""The posterior of one model's log local index, by Laplace's approximation."""

from dataclasses import dataclass

import numpy as np

from evtcore._checks import Floats
from evtcore.selection.choice import NO_PRECISION


@dataclass(frozen=True)
class Laplace:
    """The normal law at the mode of each model's posterior, and its log marginal likelihood."""

    mean: Floats
    covariance: Floats
    evidence: Floats


def posterior(mean: Floats, covariance: Floats, slopes: Floats, shapes: Floats) -> Laplace:
    """Update a prior whose first entries are observed through ``slopes``.

    Each slope is a gamma variable, of the given shape, whose mean is the local index. The
    spread comes from the expected information, the shapes, which is steadier than the observed
    one where a shape is 1 or 2. The evidence leaves out a constant that depends on them alone.
    """
    seen = len(shapes)
    centre, across, own = mean[:, :seen], covariance[:, :seen], covariance[:, :seen, :seen]
    expected = np.eye(seen) + shapes[:, None] * own
    # The mode is centre + own @ pull. Start from where it would be if ln(slope) were normal.
    pull = np.linalg.solve(expected, (shapes * (np.log(slopes) - centre))[..., None])[..., 0]
    mode = centre + (own @ pull[..., None])[..., 0]
    for _ in range(200):  # Newton's method on a concave function, with steps of at most 1
        curvature = shapes * slopes * np.exp(-mode)
        system = np.eye(seen) + curvature[:, :, None] * own
        change = np.linalg.solve(system, (curvature - shapes - pull)[..., None])
        move = (own @ change)[..., 0]
        longest = np.abs(move).max(axis=1, keepdims=True)
        pull += change[..., 0] / np.maximum(longest, 1)
        mode += move / np.maximum(longest, 1)
        if longest.max() < 1e-6:
            break
    else:
        raise ValueError(NO_PRECISION)
    fit = (shapes - 1) * np.log(slopes) - shapes * (mode + slopes * np.exp(-mode))
    evidence = np.sum(fit - pull * (mode - centre) / 2, axis=1) - np.linalg.slogdet(expected)[1] / 2
    learnt = across.swapaxes(1, 2) @ np.linalg.solve(expected, shapes[:, None] * across)
    return Laplace(mean + (pull[:, None] @ across)[:, 0], covariance - learnt, evidence)
