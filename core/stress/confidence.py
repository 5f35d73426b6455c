"""Bootstrap confidence limits (Michael 1987) and World Stress Map quality classes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..orientations import angle_between_axes, azimuth_difference
from ..parallel import parallel_map, random_stream, spans
from ..progress import Progress
from .michael import to_tensors
from .tensor import Stress, principal_axes, shape_ratios, shmax_azimuths

LEVEL = 0.95
_EVENTS_PER_TASK = 200_000

# Class: least events, greatest mean misfit, greatest uncertainty of SHmax. The first two figures of
# A and B are the World Stress Map's (2008), and so is the last column. The rest are ours.
_QUALITY = {"A": (15, 12, 15), "B": (8, 20, 20), "C": (8, 40, 25), "D": (4, 60, 40)}


@dataclass(frozen=True)
class Confidence:
    """Limits that hold 95% of the bootstrap solutions.

    Attributes
    ----------
    axes
        Half-angles of the cones around s1, s2 and s3, in degrees.
    shmax
        Half-width of the interval around SHmax, in degrees.
    shape_ratio
        The 2.5 and 97.5 percentiles of R.
    tensors
        The bootstrap solutions, shape (b, 3, 3).
    """

    axes: tuple[float, float, float]
    shmax: float
    shape_ratio: tuple[float, float]
    tensors: Floats


def bootstrap(
    best: Stress,
    solve: Callable[[Ints, np.random.Generator], Floats],
    events: int,
    resamples: int,
    seed: int,
    progress: Progress,
) -> Confidence:
    """Resample the events. ``solve`` gets how often each was drawn, and returns the unknowns."""

    def run(span: tuple[int, int]) -> list[Floats]:
        random = random_stream(seed, span[0])
        return [
            solve(np.bincount(random.integers(events, size=events), minlength=events), random)
            for _ in range(*span)
        ]

    tasks = spans(resamples, min(max(_EVENTS_PER_TASK // events, 1), 250))
    tensors = to_tensors(np.concatenate(list(parallel_map(run, tasks, progress))))
    s1, s2, s3 = np.quantile(angle_between_axes(principal_axes(tensors), best.axes), LEVEL, axis=0)
    low, high = np.nanquantile(shape_ratios(tensors), [(1 - LEVEL) / 2, (1 + LEVEL) / 2])
    shmax = np.quantile(azimuth_difference(shmax_azimuths(tensors), best.shmax), LEVEL)
    return Confidence(
        (float(s1), float(s2), float(s3)), float(shmax), (float(low), float(high)), tensors
    )


def quality_class(regime: str, events: float, misfit: float, shmax_uncertainty: float) -> str:
    """Return A (best) to E, from the effective number of events and two angles in degrees.

    >>> quality_class("SS", 40, 10, 5), quality_class("SS", 40, 10, 30)
    ('A', 'D')
    """
    if regime != "U":
        for name, (least_events, worst_misfit, worst_shmax) in _QUALITY.items():
            fits = misfit <= worst_misfit and shmax_uncertainty <= worst_shmax
            if fits and round(events, 6) >= least_events:
                return name
    return "E"
